<template>
  <div class="pp-sheet pp-rules">
    <template v-if="model.reactions !== null">
      <div class="pp-bar">
        <button class="pp-main" title="Ctrl-Enter" :disabled="!isEdited" @click="run"><i class="mdi mdi-play" aria-hidden="true"></i>Run these rules</button>
        <button :disabled="!isEdited" title="Back to the rules that are running" @click="type(model.reactions)">Revert</button>
        <span class="pp-spacer"></span>
        <button :aria-pressed="String(typeset)" title="The mean field of the rules that are running" @click="typeset = !typeset">Equations</button>
        <button title="The rules that are running" @click="$emit('send', { do: 'download', kind: 'model' })"><i class="mdi mdi-download" aria-hidden="true"></i>File</button>
      </div>
      <div v-if="typeset" class="pp-charts"><slot></slot></div>
      <div v-show="!typeset" class="pp-editor">
        <div ref="numbers" class="pp-numbers" aria-hidden="true"><div v-for="n in text.split('\n').length" :class="{ faulty: check && check.line === n }">{{ n }}</div></div>
        <textarea aria-label="Reactions" spellcheck="false" autocapitalize="off" wrap="off" :value="text" @input="type($event.target.value)"
          @scroll="$refs.numbers.scrollTop = $event.target.scrollTop" @keydown.ctrl.enter.prevent="run" @keydown.meta.enter.prevent="run"></textarea>
      </div>
      <p v-if="check && check.mistake" class="pp-mistake" role="alert"><span v-for="(line, i) in check.mistake.split('\n')" :class="{ quoted: i }">{{ line }}</span></p>
      <p v-else-if="check && check.warnings.length" class="pp-mistake">{{ check.warnings.join("\n") }}</p>
      <p v-else class="pp-hint">Each line says what a reaction takes and gives, and after @ its rate. The link carries your edits.</p>
    </template>
    <template v-else-if="listing">
      <div class="pp-bar">
        <span class="pp-tabs"><button v-for="(each, i) in sources" :aria-pressed="String(each === listing)" @click="chosen = i">{{ each.name }}</button></span>
        <span class="pp-spacer"></span>
        <button v-if="listing.template" @click="$emit('open', '?model=template-' + listing.template + '&view.tab=rules')">Run this version</button>
      </div>
      <div class="pp-code" tabindex="0"><div v-for="(html, i) in listing.lines"><u>{{ i + 1 }}</u><span v-html="html"></span></div></div>
      <p v-if="watched" class="pp-hint">Edit {{ watched.name }} in your editor. Each time you save it, the model starts again with your settings.</p>
      <p v-else-if="template" class="pp-hint">
        {{ listing.template ? "This is the model as a template, which is written to be read and changed. " : "" }}To change a rule, run
        <code>predprey new mine --from {{ template }}</code> and then <code>predprey explore mine.{{ listing.suffix || "py" }}</code>.
      </p>
    </template>
    <p v-else-if="sources" class="pp-invitation">The source of this model is not at hand.</p>
  </div>
</template>

<script>
const CHECK_AFTER_MS = 350;

module.exports = {
  props: ["model", "sources", "check", "watched", "draft"], // the draft outlasts a look at the gallery
  data() { return { text: this.draft ?? this.model.reactions ?? "", chosen: 0, typeset: false }; },
  computed: {
    isEdited() { return this.text !== this.model.reactions; },
    listing() { return this.sources && (this.sources[this.chosen] || this.sources[0]); },
    template() { return this.model.name.startsWith("template-") ? this.model.name.slice("template-".length) : this.sources[0].template; },
  },
  watch: {
    // A saved file replaces the text, unless that would lose an edit in the page.
    model(now, before) {
      if (this.text !== before.reactions) return;
      this.text = now.reactions || "";
      this.$emit("draft", null);
    },
  },
  beforeDestroy() { clearTimeout(this.timer); },
  methods: {
    type(text) {
      this.text = text;
      this.$emit("draft", text);
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.$emit("send", { do: "check", text }), CHECK_AFTER_MS);
    },
    run() {
      clearTimeout(this.timer);
      this.$emit("send", { do: "declare", text: this.text });
    },
  },
};
</script>
