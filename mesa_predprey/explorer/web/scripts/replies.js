// What a reply brings, put on the page.
const REMARK_MS = 60; // for each of its letters

const replies = {
  present(frame, shots) {
    this.shots.forEach(({ image }) => image && setTimeout(() => image.close(), 100));
    const before = this.frame;
    this.shots = Object.freeze(shots);
    this.frame = frame ? Object.freeze(frame) : null;
    if (!frame) return;
    if (!this.queue.some(command => command.do === "show")) this.view = Object.freeze(frame.view);
    if (frame.theory) this.theory = Object.freeze(frame.theory);
    if (frame.stops) this.playing = false;
    const hasMoved = !before || before.sides[0].step !== frame.sides[0].step;
    if (hasMoved || !this.seen) this.turn = this.trial = null;
    if (hasMoved) this.keepInView();
  },
  enter(model, paused) {
    Object.assign(this, { model, sources: null, turn: null, trial: null, reading: null });
    if (this.whole_page) document.title = model ? model.title : "Predators and prey";
    if (!model || !model.edited) {
      Object.assign(this, { watched: null, repeats: null });
      if (this.film) this.stopRecording();
    }
    if (!model) return void (this.playing = false);
    this.rememberReactions(model);
    this.brush = model.brushes.find(b => model.edited && this.brush && b.name === this.brush.name) || model.brushes[0];
    if (!model.edited || !this.brush) this.tool = "inspect";
    if (model.edited && model.name) return; // a saved file leaves all else as it is
    this.playing = !paused && !matchMedia("(prefers-reduced-motion: reduce)").matches;
    if (model.edited) return;
    if (!model.resumed) {
      Object.assign(this, { speed: notchFor(model.speed), goal: String(model.steps), erase: false, check: null, draft: null, visits: this.visits + 1 });
    }
    if (this.whole_page) this.$el.focus();
  },
  takeIn(reply) {
    for (const name of ["gallery", "reading", "turn", "sources", "check", "watched", "repeats", "changed"]) {
      if (name in reply) this[name] = Object.freeze(reply[name]);
    }
    if (reply.script) Object.assign(this, { script: reply.script, dialog: "share" });
    if (reply.offer) this.consider(reply.offer);
    if (reply.error) this.error = reply.error;
    if (reply.remarks) {
      this.remark = reply.remarks.join("\n");
      clearTimeout(this.remarkTimer);
      this.remarkTimer = setTimeout(() => { this.remark = ""; }, 2500 + REMARK_MS * this.remark.length);
    }
    if (reply.frame) this.recordFrame();
  },
  afterReply(reply, commands) {
    const did = action => commands.some(command => command.do === action);
    if (did("run_to") && reply.frame && reply.frame.goal && !this.queue.some(c => c.do === "run_to")) this.playing = true;
    if (["set", "paint", "undo", "reset", "preset", "choose"].some(did)) this.turn = this.trial = null;
    if (did("take") && !reply.error) this.dialog = "";
    if (this.live && this.tab === "rules" && !this.sources && reply.frame) {
      this.sources = [];
      this.send({ do: "sources" });
    }
    if (this.settled) this.writeAddress();
  },
};
