// Solara puts the file of this name in its page. It runs even if no other script has loaded.
(() => {
  const RETRY_MS = 1000;
  const PATIENCE_MS = 5000;

  const NO_SCRIPTS = `
    <h1>The explorer needs the internet, or one more package</h1>
    <p>It could not fetch the JavaScript that draws this page. Connect to the internet and reload.</p>
    <p>To work without internet from then on, run this in the project's folder while you are
      connected, and start <code>predprey explore</code> again:</p>
    <pre>pip install ".[offline]"</pre>`;
  const NO_SERVER = `
    <h1>Waiting for the server</h1>
    <p>This page comes back by itself, with your settings. If the server was stopped, start
      <code>predprey explore</code> again.</p>`;

  function notice(role, html) {
    const box = Object.assign(document.createElement("div"), { className: "pp-notice", innerHTML: html });
    box.setAttribute("role", role);
    box.classList.toggle("dark", Boolean(document.querySelector(".pp.dark")));
    return box;
  }

  async function serverAnswers() {
    const options = { cache: "no-store", signal: AbortSignal.timeout(PATIENCE_MS) };
    return fetch(`${solara.rootPath}/readyz`, options).then(reply => reply.ok, () => false);
  }

  // A server that still has the run goes on with it. A new one makes Solara ask for a refresh.
  function followServer(app) {
    const lost = () => app.needsRefresh || (app.wasConnected && app.connectionStatus !== "connected");
    let shown, timer;

    async function retry() {
      if (await serverAnswers()) {
        if (app.needsRefresh || !solara.debug) return location.reload();
        // Solara's own attempts come ever more rarely, and end after a minute or two.
        const socket = solara.debug.ws();
        if (!socket || socket.readyState === WebSocket.CLOSED) solara.debug.kernel().reconnect().catch(() => {});
      }
      clearTimeout(timer);
      if (lost()) timer = setTimeout(retry, RETRY_MS);
    }

    app.$watch(lost, now => {
      app.$el.inert = now;
      document.body.classList.toggle("pp-lost", now);
      clearTimeout(timer);
      if (!now) return shown?.remove();
      document.body.append((shown = notice("status", NO_SERVER)));
      timer = setTimeout(retry, RETRY_MS);
    });
  }

  document.addEventListener("DOMContentLoaded", () => {
    if (window.Vue && window.requirejs) followServer(window.app);
    else document.body.replaceChildren(notice("alert", NO_SCRIPTS));
  });
})();
