<template>
  <div class="pp pp-panel" :class="{ dark: $vuetify.theme.dark }">
    <pp-field v-if="picture" :scene="{ picture, image, view: { zoom: 1, x: 0.5, y: 0.5 } }"></pp-field>
    <pp-chart v-for="(chart, i) in charts" :key="i" :chart="chart"></pp-chart>
  </div>
</template>

<script>
module.exports = {
  data: () => ({ image: null }),
  watch: {
    picture() { this.load(); },
  },
  mounted() { this.load(); },
  methods: {
    load() {
      if (!this.picture) return;
      const image = new Image();
      image.onload = () => { this.image = image; };
      image.src = this.picture.source;
    },
  },
};
</script>
