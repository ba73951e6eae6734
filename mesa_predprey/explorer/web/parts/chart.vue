<template>
  <figure class="pp-chart">
    <header>
      <h3>{{ chart.title }} <small v-if="side">{{ side }}</small></h3>
      <span v-for="line in chart.lines.filter(line => line.label)" class="pp-key">
        <i :class="line.style" :style="{ color: line.colour }"></i>{{ line.label }}<b v-if="chart.readout">{{ spell(line.y[line.y.length - 1]) }}</b>
      </span>
      <slot></slot>
      <button v-if="chart.picture || chart.lines.length" class="pp-save" :aria-label="'Save ' + chart.title" title="Save this plot as a picture" @click="savePlot"><i class="mdi mdi-download" aria-hidden="true"></i></button>
    </header>
    <div ref="room" class="pp-room" @pointermove="hover" @pointerdown="hover" @pointerleave="pointer = null">
      <img v-if="chart.picture" :src="chart.picture" :alt="chart.title">
      <svg v-else-if="chart.lines.length && box.width > 0 && box.height > 0" role="img" :aria-label="chart.title">
        <g :transform="'translate(' + box.left + ',' + box.top + ')'">
          <path class="grid" :d="y.ticks.map(t => 'M0,' + Math.round(y.at(t)) + '.5H' + box.width).join('')"></path>
          <text v-for="t in y.ticks" x="-5" :y="y.at(t)" dy="0.33em" text-anchor="end">{{ y.spell(t) }}</text>
          <text v-for="t in x.ticks" :x="x.at(t)" :y="box.height" dy="1.25em" text-anchor="middle">{{ x.spell(t) }}</text>
          <text :x="box.width / 2" :y="box.height" dy="2.4em" text-anchor="middle">{{ chart.axes[0] }}</text>
          <text transform="rotate(-90)" :x="-box.height / 2" :y="-box.left" dy="0.9em" text-anchor="middle">{{ chart.axes[1] }}</text>
          <svg :width="box.width" :height="box.height + 1">
            <path v-if="chart.level !== null" class="level" :d="'M0,' + y.at(chart.level) + 'H' + box.width"></path>
            <path v-for="line in chart.lines.filter(line => line.style !== 'spot')" :class="line.style" :style="ink(line)" :d="path(line)"></path>
            <g v-for="mark in marks" class="pp-mark">
              <path :d="'M' + mark.at + ',0V' + box.height"></path>
              <text :x="mark.at + mark.side * 4" :y="mark.row * em * 1.15" dy="1em" :text-anchor="mark.side > 0 ? 'start' : 'end'">{{ mark.label }}</text>
            </g>
          </svg>
          <path v-for="line in chart.lines.filter(line => line.style === 'spot')" class="spot" :style="ink(line)" :d="path(line)"></path>
          <text v-for="word in chart.words" class="word" :x="x.at(word[0])" :y="y.at(word[1])" dy="0.33em" text-anchor="middle">{{ word[2] }}</text>
          <g v-if="reading" class="pp-hover">
            <path v-if="reading.isSeries" :d="'M' + reading.points[0].x + ',0V' + box.height"></path>
            <circle v-for="point in reading.points" :cx="point.x" :cy="point.y" r="3.5" :style="{ color: point.line.colour }"></circle>
          </g>
        </g>
      </svg>
      <p v-if="reading" class="pp-reading" :style="pointer[0] > box.width / 2 ? { left: box.left + 4 + 'px', top: 0 } : { right: 0, top: 0 }">
        <span>{{ chart.axes[0] }} <b>{{ exact(reading.points[0].values[0]) }}</b></span>
        <span v-for="point in reading.points">{{ point.line.label || chart.axes[1] }} <b>{{ exact(point.values[1]) }}</b></span>
      </p>
    </div>
    <figcaption v-if="chart.note">{{ chart.note }}</figcaption>
  </figure>
</template>

<script>
// include axes.js
// include save.js
// include chart_picture.js

module.exports = {
  props: ["chart", "side"],
  data: () => ({ room: [0, 0], em: 11, pointer: null }),
  computed: {
    box() {
      const left = Math.round(4.5 * this.em), top = 6;
      return { left, top, width: this.room[0] - left - this.em, height: Math.round(this.room[1] - top - 2.8 * this.em) };
    },
    x() {
      const { xRange, lines, logX } = this.chart, { width } = this.box;
      const scattered = lines.some(line => line.style === "spot");
      const range = xRange || extent(lines.map(line => line.x));
      const spaced = count => axis(range, { fixed: xRange || !scattered, log: logX, keepsLow: true, count, place: share => share * width });
      const made = spaced(width / (3.6 * this.em));
      const longest = Math.max(...made.ticks.map(tick => made.spell(tick).length));
      return longest > 4 ? spaced(width / (0.9 * longest * this.em)) : made;
    },
    y() {
      const { yRange, lines, log, level, fromZero } = this.chart, { height } = this.box;
      const range = yRange || extent([...lines.map(line => line.y), [level, fromZero ? 0 : null]], log);
      const count = height / (2 * this.em);
      return axis(range, { fixed: yRange, log, count, place: share => (1 - share) * height });
    },
    // Curves over x are all read at the pointer's x. Anything else is read at its nearest point.
    reading() {
      if (!this.pointer || this.chart.picture) return null;
      const [px, py] = this.pointer, lines = this.chart.lines.filter(line => !["band", "area"].includes(line.style));
      const named = lines.filter(line => line.label);
      const isSeries = named.length > 0 && named.every(({ x, style }) => style !== "spot" && x.every((value, i) => !i || value >= x[i - 1]));
      const points = (isSeries ? named : lines).map(line => {
        let best = null;
        line.x.forEach((value, i) => {
          if (value === null || line.y[i] === null) return;
          const x = this.x.at(value), y = this.y.at(line.y[i]);
          const far = Math.hypot(x - px, isSeries || line.style === "bars" ? 0 : y - py);
          if (!best || far < best.far) best = { line, x, y, far, values: [value, line.y[i]] };
        });
        return best;
      }).filter(Boolean);
      if (!points.length) return null;
      const nearest = points.reduce((a, b) => (b.far < a.far ? b : a));
      const alike = points.filter(point => point !== nearest && isSeries && Math.abs(point.x - nearest.x) < 5);
      return { isSeries, points: alike.length ? points.filter(point => point === nearest || alike.includes(point)) : [nearest] };
    },
    marks() {
      return this.chart.marks.map(([value, label], index, all) => {
        const at = this.x.at(value), newest = all.length - index <= 4;
        return { at, label: newest ? label : "", row: index % 4, side: at > 0.6 * this.box.width ? -1 : 1 };
      });
    },
  },
  mounted() {
    this.observer = new ResizeObserver(([{ target, contentRect }]) => {
      this.room = [contentRect.width, contentRect.height];
      this.em = parseFloat(getComputedStyle(target).fontSize);
    });
    this.observer.observe(this.$refs.room);
  },
  beforeDestroy() { this.observer.disconnect(); },
  methods: {
    spell,
    exact: value => (Number.isInteger(value) && Math.abs(value) < 1e9 ? value.toLocaleString("en") : spell(value, 4)),
    hover(event) {
      const { left, top } = this.$refs.room.getBoundingClientRect();
      this.pointer = [event.clientX - left - this.box.left, event.clientY - top - this.box.top];
    },
    async savePlot() {
      const name = this.chart.title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "") || "plot";
      save(name + ".png", await pngOf(await chartPicture(this.$el, this.$refs.room)));
    },
    ink(line) {
      const bar = Math.max(1, (line.width ? 0.9 * line.width : 0.7) * (this.x.at(1) - this.x.at(0)));
      return { color: line.colour, strokeWidth: line.style === "bars" ? bar + "px" : null };
    },
    path({ x, y, style }) {
      const pixel = value => Math.round(10 * Math.max(-1e4, Math.min(1e4, value))) / 10;
      let d = "", joined = false;
      for (let i = 0; i < x.length; i++) {
        if (x[i] === null || y[i] === null) {
          joined = false;
          continue;
        }
        const point = pixel(this.x.at(x[i])) + "," + pixel(this.y.at(y[i]));
        if (style === "bars") d += `M${point}V${this.box.height + 1}`;
        else if (style === "dots" || style === "spot") d += `M${point}h0`;
        else d += (joined ? "L" : "M") + point;
        joined = true;
      }
      if (style === "band") return d && d + "Z";
      return style === "area" && d ? `${d}V${pixel(this.y.at(0))}H${pixel(this.x.at(x[0]))}Z` : d;
    },
  },
};
</script>
