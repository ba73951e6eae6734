// The conversation with the server. One request is under way at a time.
const SPEEDS = [1, 2, 5, 10, 20, 30, 60, 120, 250, 500, 1000, 100000];
const FRAME_MS = 30; // on average; a late frame lets the next one come early
const PATIENCE_MS = 700;
const ASK_AGAIN_MS = 15000; // a reply is lost if the connection drops
const WATCH_MS = 700; // between looks at the model's file
const RESTARTS = ["open", "arrive", "preset", "reset", "compare", "declare", "take", "undo", "inspect"];
const IN_PASSING = ["look", "point", "check", "sources"]; // these leave an error on the page
const LATEST_COUNTS = ["point", "check", "show"];

const requests = {
  // A hidden tab gets no animation frames, so it asks for no steps.
  tick(now) {
    this.timer = requestAnimationFrame(this.tick);
    const going = this.playing && this.live && !this.dialog && this.$el.isConnected;
    const rate = SPEEDS[going && this.frame.goal ? SPEEDS.length - 1 : this.speed];
    this.owed = going ? Math.min(this.owed + (rate * (now - this.clock)) / 1000, 1 + rate / 10) : 0;
    this.turns = Math.min(this.turns + (now - this.clock) / FRAME_MS, 2);
    this.clock = now;
    if (this.asked) this.keepWaiting(performance.now() - this.lastAsked);
    else this.flush();
  },
  flush() {
    if (this.asked) return;
    const steps = this.single + (this.turns >= 1 && this.playing ? Math.floor(this.owed) : 0);
    const withPiece = this.queue.findIndex(command => command.piece);
    const commands = this.queue.splice(0, withPiece < 0 ? 99 : Math.min(withPiece + 1, 99));
    if (this.repeats && this.repeats.going) commands.push({ do: "work" });
    if (!steps && !commands.length) {
      if (this.watched && this.$el.isConnected && performance.now() - this.lastAsked > WATCH_MS) this.request([{ do: "wait" }], 0);
      return;
    }
    if (steps > this.single) this.turns -= 1;
    this.owed -= steps - this.single;
    this.single = 0;
    this.request(commands, commands.some(command => RESTARTS.includes(command.do)) ? 0 : steps);
  },
  request(commands, steps) {
    Object.assign(this, { asked: Math.random(), sent: commands, lastAsked: performance.now() });
    const pieces = commands.filter(command => command.piece).map(command => command.piece);
    this.ask({ id: this.asked, commands: commands.map(({ piece, ...rest }) => rest), steps, playing: this.playing }, pieces);
  },
  keepWaiting(elapsed) {
    if (elapsed > ASK_AGAIN_MS) {
      const { sent } = this;
      this.request([{ do: "look" }], 0);
      this.sent = sent;
    } else if (elapsed > PATIENCE_MS && !this.waiting) {
      const builds = !this.live || this.side.step === 0 || this.sent.some(command => ["declare", "wait"].includes(command.do));
      this.waiting = builds ? "Compiling the model. The first time, this can take half a minute…" : "Working…";
    }
  },
  send(command) {
    // While a slider or the field is dragged, only the latest value matters.
    const last = this.queue[this.queue.length - 1];
    if (last && last.do === command.do && (LATEST_COUNTS.includes(last.do) || (last.do === "set" && last.name === command.name))) {
      command = { ...this.queue.pop(), ...command };
    }
    if (!IN_PASSING.includes(command.do)) this.error = "";
    this.queue.push(command);
    this.settled = false;
    this.flush();
  },

  async jupyter_reply(reply, buffers) {
    const blob = index => new Blob([buffers[index]], { type: "application/octet-stream" });
    const floats = ({ buffer, byteOffset, byteLength }) => new Float32Array(buffer.slice(byteOffset, byteOffset + byteLength));
    const shots = await Promise.all((reply.frame ? reply.frame.sides : []).map(async ({ picture }) => ({
      image: "buffer" in picture ? await createImageBitmap(blob(picture.buffer)) : null,
      dots: "dots" in picture ? floats(buffers[picture.dots]) : null,
    })));
    if (reply.frame || "model" in reply) this.present(reply.frame, shots);
    else if (reply.error) this.playing = false; // the model could not be drawn, and the error says why
    if ("model" in reply) this.enter(Object.freeze(reply.model), reply.paused);
    this.takeIn(reply);
    (reply.files || []).forEach(file => save(file.name, blob(file.buffer)));
    if (reply.id !== this.asked) return;
    this.asked = null;
    this.waiting = "";
    this.settled = !this.queue.length && !this.single;
    this.afterReply(reply, this.sent);
    this.flush();
  },
};
