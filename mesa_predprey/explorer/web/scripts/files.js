// Files in and out: uploads, the picture with its legend, and a recording.
// include save.js
// include scene.js
// include poster.js
const MOST_BYTES = 64e6, PIECE = 2e6, MOST_FRAMES = 300;
const PICTURE_SIDE = 1080, GIF_SIDE = 504;

const files = {
  async upload(blob, command) {
    if (blob.size > MOST_BYTES) {
      this.error = `The explorer opens files of up to ${MOST_BYTES / 1e6} MB, and this has ${Math.ceil(blob.size / 1e6)}. Use predprey run, or Python.`;
      return;
    }
    this.settled = false;
    const bytes = await blob.arrayBuffer();
    for (let start = 0; start === 0 || start < bytes.byteLength; start += PIECE) {
      this.queue.push({ do: "receive", start, piece: bytes.slice(start, start + PIECE) });
    }
    this.send(command);
  },
  chooseFile(file) {
    this.$refs.file.value = "";
    if (!file) return;
    if (/\.(ckpt|toml|py)$/i.test(file.name)) return this.openFile(file);
    if (!this.live || !this.model.landscapes.length) {
      this.error = `${file.name} is no checkpoint (.ckpt) or reaction file (.toml). To open it as a landscape, first open a model on a grid.`;
      return;
    }
    const { landscapes, brushes } = this.model, map = brushes.find(brush => brush.map);
    this.landscape = { file, target: map ? map.name : landscapes[0], options: "" };
    this.dialog = "landscape";
  },
  openFile(file, use = {}) { this.upload(file, { do: "take", name: file.name, size: file.size, ...use }); },

  async savePicture() {
    const { scenes } = this, name = `${this.stem}-step-${scenes[0].step}-legend.png`;
    save(name, await pngOf(poster(scenes, this.model.title, posterSize(scenes, PICTURE_SIDE))));
  },
  startRecording() {
    this.film = { name: `${this.stem}.gif`, sides: this.scenes.length, frames: [], bytes: 0, size: posterSize(this.scenes, GIF_SIDE), step: null };
    this.recorded = 0;
    this.recordFrame();
    this.play(true);
  },
  recordFrame() {
    const { film } = this;
    if (!film || !this.live || film.step === this.side.step) return;
    if (film.sides !== this.scenes.length) return void this.stopRecording(); // its frames have one size
    film.step = this.side.step;
    const frame = pngOf(poster(this.scenes, this.model.title, film.size));
    film.frames.push(frame);
    frame.then(blob => { film.bytes += blob.size; });
    this.recorded = film.frames.length;
    if (this.recorded >= MOST_FRAMES || film.bytes > 0.8 * MOST_BYTES) this.stopRecording();
  },
  async stopRecording() {
    const { name, frames } = this.film;
    this.film = this.recorded = null;
    const blobs = await Promise.all(frames);
    this.upload(new Blob(blobs), { do: "gif", name, sizes: blobs.map(blob => blob.size) });
  },
};
