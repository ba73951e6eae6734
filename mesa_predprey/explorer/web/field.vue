<template>
  <figure class="pp-field">
    <strong v-if="label" class="pp-side" :title="label">{{ label }}</strong>
    <div ref="room" class="pp-room" :style="{ maxHeight: Math.ceil(room[0] / picture.aspect) + 'px' }">
      <div class="pp-frame" :style="{ width: width + 'px', height: height + 'px' }">
        <canvas ref="canvas" :class="{ paintable: radius, crisp: image && image.width <= width }" :tabindex="radius ? 0 : null" role="img"
          :aria-label="picture.axes + (radius ? ' Arrow keys move the brush, and Enter paints.' : '')"
          @pointerdown="press" @pointermove="move" @pointerup="last = null" @pointercancel="last = null" @pointerleave="brush = null"
          @blur="brush = null" @contextmenu="radius && $event.preventDefault()" @keydown="key"></canvas>
        <span v-if="brush && radius" class="pp-brush" :class="{ band: picture.ring }" :style="brushStyle"></span>
        <span v-if="step !== undefined" class="pp-step">step {{ step.toLocaleString("en") }}</span>
        <p v-if="message" class="pp-message" role="status">{{ message }}</p>
      </div>
    </div>
    <figcaption>
      <span v-for="bar in picture.legend" class="pp-scale">
        <b>{{ bar.name }}</b><span>{{ bar.ends[0] }}</span><i :style="{ background: 'linear-gradient(to right, ' + bar.colours + ')' }"></i><span>{{ bar.ends[1] }}</span>
      </span>
      <span class="pp-axes">{{ picture.axes }}</span>
    </figcaption>
  </figure>
</template>

<script>
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const share = value => Math.round(1e4 * Math.min(1, Math.max(0, value))) / 1e4;

module.exports = {
  props: ["picture", "image", "message", "step", "label", "radius"],
  data: () => ({ room: [0, 0], brush: null, last: null }),
  computed: {
    width() { return Math.max(1, Math.floor(Math.min(this.room[0], this.room[1] * this.picture.aspect))); },
    height() { return Math.max(1, Math.round(this.width / this.picture.aspect)); },
    brushStyle() {
      const size = 2 * this.radius * Math.max(this.width, this.height) + "px";
      return { left: 100 * this.brush[0] + "%", top: 100 * (1 - this.brush[1]) + "%", width: size, height: size };
    },
  },
  watch: {
    image() { this.draw(); },
  },
  mounted() {
    this.observer = new ResizeObserver(([{ contentRect }]) => { this.room = [contentRect.width, contentRect.height]; });
    this.observer.observe(this.$refs.room);
    this.draw();
  },
  beforeDestroy() { this.observer.disconnect(); },
  methods: {
    draw() {
      const { image } = this, { canvas } = this.$refs;
      if (!image || !image.width) return;
      if (canvas.width !== image.width || canvas.height !== image.height) {
        Object.assign(canvas, { width: image.width, height: image.height });
      }
      canvas.getContext("2d", { alpha: false }).drawImage(image, 0, 0);
    },
    // Shares of the field, with y upward.
    place(event) {
      const box = this.$refs.canvas.getBoundingClientRect();
      return [share((event.clientX - box.left) / box.width), share((box.bottom - event.clientY) / box.height)];
    },
    press(event) {
      if (!this.radius) return;
      event.target.setPointerCapture(event.pointerId);
      this.last = this.brush = this.place(event);
      this.$emit("stroke", [this.last], event.shiftKey || event.buttons === 2);
    },
    move(event) {
      this.brush = this.place(event);
      if (!this.last) return;
      this.$emit("stroke", [this.last, this.brush], event.shiftKey || event.buttons === 2);
      this.last = this.brush;
    },
    key(event) {
      const way = ARROWS[event.key], from = this.brush || [0.5, 0.5];
      if (!way && event.key !== "Enter") return;
      event.preventDefault();
      this.brush = way ? from.map((value, axis) => share(value + 0.025 * way[axis])) : from;
      if (!way) this.$emit("stroke", [from], event.shiftKey);
    },
  },
};
</script>
