// The view of the field, the inspector and the brush.
const tools = {
  show(change) {
    this.view = Object.freeze({ ...this.view, ...change });
    this.send({ do: "show", ...change });
  },
  zoomBy(factor) {
    const { picture } = this.side, [left, bottom, right, top] = windowOf(this.view, picture);
    const zoom = Math.max(1, Math.min(factor * zoomOf(this.view, picture), picture.mostZoom));
    const [x, y] = zoom === 1 ? [0.5, 0.5] : this.seen ? this.seen.marker : [(left + right) / 2, (bottom + top) / 2];
    this.show({ zoom: Number(zoom.toPrecision(4)), x: Number(x.toFixed(6)), y: Number(y.toFixed(6)) });
  },
  keepInView() {
    if (!this.follows || !this.seen || !this.seen.alive || this.view.zoom <= 1) return;
    const { picture } = this.side, [x, y] = this.seen.marker.map(share => Number(share.toFixed(6)));
    const [now, wanted] = [this.view, { ...this.view, x, y }].map(view => windowOf(view, picture));
    if ([0, 1].some(axis => Math.abs(now[axis] - wanted[axis]) > 0.35 * (now[axis + 2] - now[axis]))) this.show({ x, y });
  },
  project(on) {
    this.show({ projector: on });
    if (on && this.$el.requestFullscreen) this.$el.requestFullscreen().catch(() => {}); // the layout serves without it
    else if (document.fullscreenElement) document.exitFullscreen();
  },
  point(side, place) { this.send(place ? { do: "point", side, x: place[0], y: place[1] } : { do: "point", side: null }); },
  inspect(side, [x, y]) {
    this.turn = this.trial = null;
    if (side === null) return this.send({ do: "inspect", side });
    this.playing = false;
    this.send({ do: "inspect", side, x, y });
    this.play(false);
    this.show({ tab: "inspect" });
  },
  askForTurn(attempt) {
    this.play(false);
    if (attempt === null) this.turn = this.trial = null;
    else this.send({ do: "turn", attempt });
  },

  pickBrush(name) {
    this.brush = this.model.brushes.find(b => b.name === name);
    const isSpecies = this.model.species.some(([species]) => species === name);
    const onGround = this.model.brushes.some(b => b.name === this.view.show);
    if (!isSpecies || onGround) this.show({ show: isSpecies ? "" : name });
  },
  stroke(side, path, flip, begins) {
    const radius = Number((this.radius / zoomOf(this.view, this.side.picture)).toPrecision(3));
    const last = this.queue[this.queue.length - 1];
    if (!begins && last && last.do === "paint" && last.path.length < 100) last.path.push(...path.slice(1));
    else this.send({ do: "paint", side, field: this.brush.name, path, radius, erase: this.erase !== flip, begins });
  },
  undo() {
    this.play(false);
    this.send({ do: "undo" });
  },
};
