<template>
  <div class="pp-share">
    <h3>Link <small>starts afresh, with the present settings, seed and view</small></h3>
    <p v-if="unlinked.length" class="pp-mistake">It leaves out {{ unlinked.join(", ") }}, since a link holds no map and no value beyond a slider.</p>
    <div v-if="link" class="pp-bar">
      <input ref="link" readonly aria-label="Link" :value="link">
      <button @click="copy('link')">{{ copied === "link" ? "Copied" : "Copy link" }}</button>
    </div>
    <p v-else>These reactions are too long for a link. Download their file in the Rules tab.</p>
    <h3>Python <small>repeats the run, with each slider change and brush stroke</small></h3>
    <textarea ref="script" readonly aria-label="Python" rows="9" wrap="off" :value="script"></textarea>
    <div class="pp-bar">
      <button v-for="(title, kind) in files" @click="$emit('download', kind)"><i class="mdi mdi-download" aria-hidden="true"></i>{{ title }}</button>
      <span class="pp-spacer"></span>
      <button @click="copy('script')">{{ copied === "script" ? "Copied" : "Copy Python" }}</button>
    </div>
  </div>
</template>

<script>
module.exports = {
  props: ["link", "script", "unlinked"],
  data: () => ({ copied: "", files: { csv: "Series (CSV)", png: "Bare picture", ckpt: "Checkpoint", py: "Python file" } }),
  methods: {
    copy(name) {
      // navigator.clipboard is missing on a plain http address, which is how a class connects.
      this.$refs[name].select();
      if (document.execCommand("copy")) this.copied = name;
    },
  },
};
</script>
