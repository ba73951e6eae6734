<template>
  <dialog class="pp-share" aria-label="Share" @close="$emit('close')" @click.self="$el.close()">
    <div>
      <header class="pp-bar">
        <h2>Share{{ side ? " run " + side : "" }}</h2>
        <span class="pp-spacer"></span>
        <button aria-label="Close" @click="$el.close()"><i class="mdi mdi-close" aria-hidden="true"></i></button>
      </header>
      <h3>Link <small>starts afresh, with the present settings and seed</small></h3>
      <div class="pp-bar">
        <input ref="link" readonly aria-label="Link" :value="link">
        <button @click="copy('link')">{{ copied === "link" ? "Copied" : "Copy link" }}</button>
      </div>
      <h3>Python <small>repeats the run, with each slider change and brush stroke</small></h3>
      <textarea ref="script" readonly aria-label="Python" rows="9" wrap="off" :value="script"></textarea>
      <div class="pp-bar">
        <button v-for="(title, kind) in files" @click="$emit('download', kind)"><i class="mdi mdi-download" aria-hidden="true"></i>{{ title }}</button>
        <span class="pp-spacer"></span>
        <button @click="copy('script')">{{ copied === "script" ? "Copied" : "Copy Python" }}</button>
      </div>
    </div>
  </dialog>
</template>

<script>
module.exports = {
  props: ["link", "script", "side"],
  data: () => ({ copied: "", files: { csv: "Series (CSV)", png: "Picture", ckpt: "Checkpoint", py: "Python file" } }),
  mounted() { this.$el.showModal(); },
  methods: {
    copy(name) {
      // navigator.clipboard is missing on a plain http address, which is how a class connects.
      this.$refs[name].select();
      if (document.execCommand("copy")) this.copied = name;
    },
  },
};
</script>
