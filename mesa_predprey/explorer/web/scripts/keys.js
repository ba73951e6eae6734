// The keyboard.
const keys = {
  shortcut(event) {
    this.byPointer = false;
    const typing = event.target.matches("textarea, input:not([type=range], [type=checkbox])");
    if (!this.live || this.dialog || typing || event.altKey) return;
    const key = (event.ctrlKey || event.metaKey ? "ctrl " : "") + event.key.toLowerCase();
    const action = event.target.matches("select") ? null : {
      " ": event.target.matches("button, a, [type=checkbox]") ? null : () => this.play(!this.playing),
      s: this.step,
      r: () => this.send({ do: "reset" }),
      f: () => this.project(!this.view.projector),
      escape: this.view.projector ? () => this.project(false) : null,
      "+": () => this.zoomBy(2),
      "=": () => this.zoomBy(2),
      "-": () => this.zoomBy(0.5),
      0: () => this.zoomBy(0),
      "ctrl z": this.frame.undos ? this.undo : null,
    }[key];
    if (!action) return;
    action();
    event.preventDefault();
    event.stopPropagation();
  },
  // JupyterLab would take the keys for its own commands. It also cancels Enter, in `beforeinput`.
  claimKeys(event) { event.target.dataset.lmSuppressShortcuts = true; },
  // A button or a list that was clicked would keep the focus, and Space would press it again.
  releaseFocus(event) {
    const pressed = event.type === "change" ? this.byPointer && event.target.matches("select") : event.detail > 0 && event.target.closest("button, a, [type=checkbox]");
    if (pressed) this.$nextTick(() => { if (!this.$el.querySelector("dialog[open]")) this.$el.focus({ preventScroll: true }); });
  },
};
