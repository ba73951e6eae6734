<template>
  <main class="pp-gallery">
    <div class="pp-welcome">
      <h1>Predators and prey, in space</h1>
      <p>Simple rules of hunting and breeding make colonies, waves and spirals. Pick a picture to watch it happen, then change the rules while it runs.</p>
    </div>
    <div class="pp-cards">
      <section v-for="card in cards.filter(card => !card.template)" :key="card.name" class="pp-card">
        <a class="pp-cover" :href="link(card)" :aria-label="'Open ' + card.title" @click.exact.prevent="$emit('open', link(card))">
          <img v-if="cover(card)" :src="cover(card).picture" alt="">
          <span><i class="mdi mdi-play" aria-hidden="true"></i>{{ cover(card) ? cover(card).title : "Open" }}</span>
        </a>
        <div class="pp-others">
          <a v-for="p in card.presets.filter(p => p !== cover(card))" :href="link(card, p)" :title="p.shows" @click.exact.prevent="$emit('open', link(card, p))">
            <img v-if="p.picture" :src="p.picture" alt="">{{ p.title }}
          </a>
        </div>
        <h2>{{ card.title }}</h2>
        <p class="pp-summary" v-html="card.summary"></p>
        <p class="pp-source"><span v-if="card.caveat" class="pp-caveat">{{ card.caveat }}</span> {{ card.source }}</p>
      </section>
    </div>
    <div class="pp-welcome">
      <h2>Templates to start from</h2>
      <p>Each is one short file. Read it in the Rules tab, and change the reactions right there, or copy any of them with <code>predprey new</code>.</p>
    </div>
    <div class="pp-cards pp-templates">
      <section v-for="card in cards.filter(card => card.template)" :key="card.name" class="pp-card">
        <a class="pp-cover" :href="link(card)" :aria-label="'Open the template ' + card.template" @click.exact.prevent="$emit('open', link(card))">
          <img v-if="card.picture" :src="card.picture" alt="">
          <span><i class="mdi mdi-play" aria-hidden="true"></i>{{ card.template }}</span>
        </a>
        <h3>{{ card.title }}</h3>
        <p class="pp-source">{{ card.kind === "Python" ? "Rules in Python" : "Reactions, to edit in the page" }}</p>
      </section>
    </div>
  </main>
</template>

<script>
module.exports = {
  props: ["cards"],
  methods: {
    cover: card => card.presets.find(preset => preset.picture),
    link: (card, preset) => "?" + new URLSearchParams({ model: card.name, ...(preset ? { preset: preset.name } : {}) }),
  },
};
</script>
