<template>
  <figure class="pp-chart">
    <header>
      <h3>{{ chart.title }}</h3>
      <span v-for="line in chart.lines.filter(line => line.label)" class="pp-key">
        <i :class="line.style" :style="{ color: line.colour }"></i>{{ line.label }}<b v-if="chart.readout">{{ spell(line.y[line.y.length - 1]) }}</b>
      </span>
    </header>
    <div ref="room" class="pp-room">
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
        </g>
      </svg>
    </div>
    <figcaption v-if="chart.note">{{ chart.note }}</figcaption>
  </figure>
</template>

<script>
function spell(value, digits = 3) {
  if (value === null || value === undefined) return "";
  const size = Math.abs(value), rounded = number => String(Number(number.toPrecision(digits)));
  if (size >= 1e9 || (size > 0 && size < 1e-3)) return Number(value.toPrecision(digits)).toExponential().replace("+", "");
  if (size >= 1e6) return rounded(value / 1e6) + "M";
  return size >= 1e4 ? rounded(value / 1e3) + "k" : size >= 1e3 ? String(Math.round(value)) : rounded(value);
}

function extent(lists, log) {
  let low = Infinity, high = -Infinity;
  for (const list of lists) {
    for (const value of list) {
      if (value === null || (log && value <= 0)) continue;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
  }
  if (low > high) return log ? [1, 10] : [0, 1];
  const flat = high - low <= 1e-5 * Math.abs(high);
  return flat ? [low - (0.1 * Math.abs(low) || 0), high + (0.1 * Math.abs(high) || 1)] : [low, high];
}

// An axis that is not fixed ends on ticks, so that it holds still while the data wobble.
function axis([low, high], { fixed, log, count, place }) {
  if (log) {
    [low, high] = [Math.floor(Math.log10(Math.max(low, high * 1e-12))), Math.log10(high)];
    if (!fixed) high = Math.ceil(high);
  }
  if (high <= low) high = low + 1;
  const rough = (high - low) / Math.max(2, count), decade = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(log ? 1 : 0, decade * [1, 2, 5, 10].find(k => k * decade >= rough * 0.999));
  if (!fixed && !log) [low, high] = [Math.floor(low / step) * step, Math.ceil(high / step) * step];
  const ticks = [];
  for (let k = Math.ceil(low / step - 1e-6); k <= high / step + 1e-6 && ticks.length < 20; k++) ticks.push(log ? 10 ** (k * step) : k * step);
  const at = value => place(((log ? Math.log10(Math.max(value, 1e-300)) : value) - low) / (high - low));
  return { ticks, at, spell: value => spell(value, 7) };
}

module.exports = {
  props: ["chart"],
  data: () => ({ room: [0, 0], em: 11 }),
  computed: {
    box() {
      const left = Math.round(4.5 * this.em), top = 6;
      return { left, top, width: this.room[0] - left - this.em, height: Math.round(this.room[1] - top - 2.8 * this.em) };
    },
    x() {
      const { xRange, lines } = this.chart, { width } = this.box;
      const scattered = lines.some(line => line.style === "spot");
      const range = xRange || extent(lines.map(line => line.x));
      const spaced = count => axis(range, { fixed: xRange || !scattered, count, place: share => share * width });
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
    ink(line) {
      const bar = Math.max(1, 0.7 * (this.x.at(1) - this.x.at(0)));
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
      return style === "area" && d ? `${d}V${pixel(this.y.at(0))}H${pixel(this.x.at(x[0]))}Z` : d;
    },
  },
};
</script>
