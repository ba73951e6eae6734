<template>
  <div class="pp-sheet pp-inspector">
    <template v-if="seen">
      <header class="pp-bar">
        <h2>{{ seen.title }} <small>at {{ seen.place }}{{ side ? " of side " + side : "" }}</small></h2>
        <label v-if="seen.alive"><input type="checkbox" :checked="follows" @change="$emit('follow', $event.target.checked)"> keep in view</label>
        <button aria-label="Stop inspecting" title="Stop inspecting" @click="$emit('close')"><i class="mdi mdi-close" aria-hidden="true"></i></button>
      </header>
      <p v-if="seen.remark" class="pp-hint">{{ seen.remark }}</p>

      <section v-if="turn" class="pp-turn" aria-label="Its turn">
        <div class="pp-bar">
          <button :disabled="at === 0" @click="at -= 1">Back</button>
          <button class="pp-main" :disabled="at === turn.lines.length" @click="at += 1">Next line</button>
          <button :disabled="at === turn.lines.length" @click="at = turn.lines.length">To the end</button>
          <span class="pp-spacer"></span>
          <button title="The same turn, with other random numbers" @click="$emit('turn', turn.attempt + 1)"><i class="mdi mdi-dice-5" aria-hidden="true"></i>Other luck</button>
          <button aria-label="Close the turn" @click="$emit('turn', null)"><i class="mdi mdi-close" aria-hidden="true"></i></button>
        </div>
        <div ref="code" class="pp-code">
          <div v-for="(html, i) in code.lines" :class="{ present: at < turn.lines.length && code.first + i === line.line }"><u>{{ code.first + i }}</u><span v-html="html"></span></div>
        </div>
        <ol ref="notes" class="pp-notes" aria-live="polite">
          <li v-for="note in notes" :class="{ fresh: note.isFresh }"><u>{{ note.line }}</u>{{ note.text }}</li>
          <li v-if="at === turn.lines.length" class="fresh"><u></u>{{ turn.end }}</li>
        </ol>
        <p class="pp-hint">This is a trial on a copy, as if it acted first. The run stays as it is.</p>
      </section>
      <div v-else-if="seen.alive && model.hasTurns" class="pp-bar">
        <button class="pp-main" @click="$emit('turn', 0)">Step through its turn</button>
      </div>

      <div class="pp-facts">
        <section v-if="seen.traits.length">
          <h3>Traits</h3>
          <p v-for="[name, value] in seen.traits" class="pp-fact">{{ name }} <b>{{ value }}</b></p>
        </section>
        <section v-if="seen.cells">
          <h3>Neighbourhood</h3>
          <div class="pp-cells">
            <span v-for="(cell, i) in seen.cells" :class="{ cell, own: 2 * i + 1 === seen.cells.length }">
              <b v-for="(value, s) in cell ? cell.values : []" :class="{ none: value === '0' }"><i :style="{ background: model.species[s][1] }"></i>{{ value }}</b>
            </span>
          </div>
          <p class="pp-hint"><span v-for="[name, colour] in model.species" class="pp-key"><i class="dots" :style="{ color: colour }"></i>{{ name.replace(/_/g, " ") }} </span></p>
        </section>
        <section v-if="seen.here && seen.here.length">
          <h3>On its site</h3>
          <p v-for="[name, value] in seen.here" class="pp-fact">{{ name }} <b>{{ value }}</b></p>
        </section>
        <section v-for="(range, i) in seen.ranges">
          <h3>Within {{ range.name }} <small>{{ range.radius }}, the {{ ["white", "yellow", "pink", "green"][i % 4] }} line</small></h3>
          <p v-for="(count, s) in range.counts" class="pp-fact">{{ model.species[s][0].replace(/_/g, " ") }} <b>{{ count.toLocaleString("en") }}</b></p>
        </section>
      </div>
      <p v-if="seen.alive && !seen.charts.length" class="pp-hint">Press Play or Step to follow it. Its track shows on the field.</p>
      <div class="pp-charts"><slot></slot></div>
    </template>
    <p v-else class="pp-invitation">Click the field to inspect an animal or a place. Turn the wheel, pinch, or press + to zoom in, and drag to move.</p>
  </div>
</template>

<script>
module.exports = {
  props: ["seen", "side", "model", "turn", "follows"],
  data: () => ({ at: 0 }), // the line that has just run; past the last, the turn is over
  computed: {
    line() { return this.turn.lines[Math.min(this.at, this.turn.lines.length - 1)]; },
    code() { return this.turn.functions[this.at < this.turn.lines.length ? this.line.function : 0]; },
    notes() { return this.turn.lines.slice(0, this.at + 1).flatMap(({ notes, line }, i) => notes.map(text => ({ text, line, isFresh: i === this.at }))); },
  },
  watch: {
    turn() {
      this.at = 0;
      this.follow();
    },
    at() { this.follow(); },
  },
  methods: {
    async follow() {
      if (!this.turn) return;
      this.$emit("trial", this.line.place);
      await this.$nextTick();
      const { code, notes } = this.$refs, present = code.querySelector(".present");
      if (present) code.scrollTop = present.offsetTop - code.clientHeight / 2;
      notes.scrollTop = notes.scrollHeight;
    },
  },
};
</script>
