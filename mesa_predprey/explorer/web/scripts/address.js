// The address bar holds a link to the present settings and view.
const AGREED_KEY = "predprey-agreed-reactions";

const address = {
  open(link) {
    if (this.whole_page) {
      if (this.frame) history.replaceState(null, "", location.pathname + this.frame.link); // Back finds the run by it
      history.pushState(null, "", location.pathname + link);
    }
    this.frame = null;
    this.leaveFor(link);
  },
  followAddress() { this.leaveFor(location.search); },
  leaveFor(link) {
    // The old run's address must not be written over the new entry of the history.
    clearTimeout(this.addressTimer);
    this.addressTimer = null;
    this.dialog = "";
    this.send({ do: "open", link });
  },
  writeAddress() {
    // Not on each frame of a drag: browsers ration changes of the address.
    if (!this.whole_page || !this.frame || this.frame.link === location.search || this.addressTimer) return;
    this.addressTimer = setTimeout(() => {
      this.addressTimer = null;
      if (this.frame) history.replaceState(null, "", location.pathname + this.frame.link);
    }, 400);
  },
  // This tab's own reactions need no second consent after a reload.
  consider(offer) {
    this.offer = offer;
    if (sessionStorage.getItem(AGREED_KEY) === offer.text) this.agree();
    else this.dialog = "offer";
  },
  agree() {
    this.dialog = "";
    this.send({ do: "open", link: this.offer.link, agreed: true });
  },
  rememberReactions({ name, reactions }) { if (!name && this.whole_page) sessionStorage.setItem(AGREED_KEY, reactions); },
};
