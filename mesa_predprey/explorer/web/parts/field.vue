<template>
  <figure class="pp-field">
    <strong v-if="scene.label" class="pp-side" :title="scene.label">{{ scene.label }} <small>{{ scene.advice }}</small></strong>
    <div ref="room" class="pp-room" :style="{ maxHeight: Math.ceil(room[0] / aspect) + 'px' }">
      <div class="pp-frame" :style="{ width: width + 'px', height: height + 'px' }">
        <canvas ref="canvas" :class="[tool, { held: wheels || zoom > 1 }]" :tabindex="tool ? 0 : null" role="img"
          :aria-label="picture.axes + (tool ? ' Arrow keys move the pointer, and Enter ' + tool + 's.' : '')"
          @pointerdown="press" @pointermove="move" @pointerup="lift" @pointercancel="lift" @pointerleave="aim(null)" @wheel="wheel"
          @blur="aim(null)" @contextmenu="tool === 'paint' && $event.preventDefault()" @keydown="key"></canvas>
        <span v-if="pointer && (tool === 'paint' || byKeys)" class="pp-brush" :class="{ band: picture.ring }" :style="brushStyle"></span>
        <span v-if="scene.step !== undefined" class="pp-step">step {{ scene.step.toLocaleString("en") }}</span>
        <span v-if="zoom > 1" class="pp-zoom">× {{ Number(zoom.toPrecision(2)) }}</span>
        <p v-if="scene.message" class="pp-message" role="status">{{ scene.message }}</p>
        <p v-if="reading && pointer && tool === 'inspect'" class="pp-reading" :style="readingStyle">
          <b>{{ reading.place }}</b><span v-for="[name, value] in reading.values">{{ name }} <b>{{ value }}</b></span>
        </p>
      </div>
    </div>
    <figcaption>
      <span v-for="bar in picture.legend" class="pp-scale">
        <b>{{ bar.name }}</b><span>{{ bar.ends[0] }}</span><i :style="{ background: 'linear-gradient(to right, ' + bar.colours + ')' }"></i><span>{{ bar.ends[1] }}</span>
      </span>
      <span v-for="(kind, i) in picture.species" v-show="kind.shown" class="pp-scale">
        <span class="pp-shape" :style="{ color: picture.byTrait ? null : kind.colour }">{{ "●▲■◆"[i % 4] }}</span><b>{{ kind.name }}</b>
      </span>
      <span class="pp-axes">{{ picture.axes }}</span>
    </figcaption>
  </figure>
</template>

<script>
// include scene.js
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const SLACK = 5; // pixels that a click may slip
const share = value => Number(Math.min(1, Math.max(0, value)).toFixed(7));

// A `spot` is a place on the canvas and a `place` one on the field. Both are shares, with y upward.
module.exports = {
  props: ["scene", "tool", "radius", "reading", "wheels"],
  data: () => ({ room: [0, 0], pointer: null, byKeys: false }),
  computed: {
    picture() { return this.scene.picture; },
    edges() { return windowOf(this.scene.view, this.picture); },
    zoom() { return zoomOf(this.scene.view, this.picture); },
    aspect() { return aspectOf(this.scene); },
    width() { return Math.max(1, Math.floor(Math.min(this.room[0], this.room[1] * this.aspect))); },
    height() { return Math.max(1, Math.round(this.width / this.aspect)); },
    brushStyle() {
      const size = (this.tool === "paint" ? 2 * this.radius * Math.max(this.width, this.height) : 14) + "px";
      return { left: 100 * this.pointer[0] + "%", top: 100 * (1 - this.pointer[1]) + "%", width: size, height: size };
    },
    readingStyle() {
      const [x, y] = this.pointer, beside = part => `calc(${100 * part}% + 1em)`;
      return { ...(x < 0.55 ? { left: beside(x) } : { right: beside(1 - x) }), ...(y > 0.5 ? { top: beside(1 - y) } : { bottom: beside(y) }) };
    },
  },
  watch: {
    scene() { this.draw(); },
    width() { this.draw(); },
  },
  mounted() {
    this.fingers = new Map();
    this.observer = new ResizeObserver(([{ contentRect }]) => { this.room = [contentRect.width, contentRect.height]; });
    this.observer.observe(this.$refs.room);
  },
  beforeDestroy() { this.observer.disconnect(); },
  methods: {
    draw() {
      const { canvas } = this.$refs, unit = Math.min(devicePixelRatio, 2);
      const [width, height] = [this.width, this.height].map(side => Math.round(side * unit));
      if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
      drawScene(canvas.getContext("2d", { alpha: false }), width, height, unit, this.scene);
    },
    spotOf(event) {
      const box = this.$refs.canvas.getBoundingClientRect();
      return [(event.clientX - box.left) / box.width, (box.bottom - event.clientY) / box.height];
    },
    placeOf(spot) { return spot.map((part, axis) => share(this.edges[axis] + share(part) * (this.edges[axis + 2] - this.edges[axis]))); },
    // Enlarge so much, with that place under that spot.
    pin(place, spot, wanted) {
      const zoom = Number(Math.max(1, Math.min(wanted, this.picture.mostZoom)).toPrecision(4));
      const [x, y] = sidesOf({ zoom }, this.picture).map((side, axis) => share(Math.min(Math.max(place[axis] + (0.5 - spot[axis]) * side, side / 2), 1 - side / 2)));
      this.$emit("view", { zoom, x, y });
    },
    aim(spot, byKeys = false) {
      if (!this.tool || !(spot || this.pointer)) return;
      Object.assign(this, { pointer: spot, byKeys });
      if (this.tool === "inspect" || !spot) this.$emit("point", spot && this.placeOf(spot));
    },

    wheel(event) {
      // In a notebook the wheel scrolls the page, until the field has been clicked.
      if (!this.tool || !(this.wheels || event.ctrlKey || document.activeElement === event.target)) return;
      event.preventDefault();
      const spot = this.spotOf(event), turn = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
      this.pin(this.placeOf(spot), spot, this.zoom * 2 ** Math.max(-1, Math.min(1, -turn / 200)));
    },
    press(event) {
      if (!this.tool) return;
      event.target.setPointerCapture(event.pointerId);
      this.fingers.set(event.pointerId, this.spotOf(event));
      const [spot, gap] = this.grip(), isAlone = this.fingers.size === 1;
      const paints = isAlone && this.tool === "paint" && event.button !== 1;
      this.drag = { spot, gap, place: this.placeOf(spot), zoom: this.zoom, paints, isClick: isAlone, begun: false };
      if (paints && event.pointerType !== "touch") this.paint(spot, event); // a finger may be the first of two
    },
    move(event) {
      if (event.pointerType !== "touch") this.aim(this.spotOf(event));
      if (!this.fingers.has(event.pointerId) || !this.drag) return;
      this.fingers.set(event.pointerId, this.spotOf(event));
      const { drag } = this, [spot, gap] = this.grip();
      if (Math.hypot((spot[0] - drag.spot[0]) * this.width, (spot[1] - drag.spot[1]) * this.height) > SLACK) drag.isClick = false;
      if (drag.paints && (drag.begun || !drag.isClick)) this.paint(spot, event);
      else if (!drag.paints && !drag.isClick && (this.zoom > 1 || gap)) this.pin(drag.place, spot, drag.gap ? (drag.zoom * gap) / drag.gap : drag.zoom);
    },
    lift(event) {
      const { drag } = this;
      this.fingers.delete(event.pointerId);
      this.drag = null;
      if (!drag || !drag.isClick || event.type !== "pointerup") return;
      if (drag.paints && !drag.begun) this.paint(drag.spot, event, drag);
      else if (!drag.paints && event.button === 0) this.$emit("inspect", drag.place);
    },
    // The middle of the fingers, and how far the first two are apart.
    grip() {
      const [first, second] = this.fingers.values();
      if (!second) return [first, 0];
      return [first.map((part, axis) => (part + second[axis]) / 2), Math.hypot((first[0] - second[0]) * this.width, (first[1] - second[1]) * this.height)];
    },
    paint(spot, event, drag = this.drag) {
      const place = this.placeOf(spot);
      this.$emit("stroke", spot === drag.spot ? [place] : [drag.place, place], event.shiftKey || event.buttons === 2, !drag.begun);
      Object.assign(drag, { place, begun: true });
    },
    key(event) {
      const way = ARROWS[event.key], from = this.pointer || [0.5, 0.5];
      if (!way && event.key !== "Enter") return;
      event.preventDefault();
      event.stopPropagation();
      const wanted = from.map((part, axis) => part + (way ? 0.025 * way[axis] : 0)), spot = wanted.map(share);
      if (this.zoom > 1 && wanted.some(part => part < 0 || part > 1)) this.pin(this.placeOf(from), from.map((part, axis) => part - 0.1 * way[axis]), this.zoom);
      this.aim(spot, true);
      if (!way && this.tool === "paint") this.$emit("stroke", [this.placeOf(spot)], event.shiftKey, true);
      else if (!way) this.$emit("inspect", this.placeOf(spot));
    },
  },
};
</script>
