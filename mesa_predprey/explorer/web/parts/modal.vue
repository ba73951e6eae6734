<template>
  <dialog class="pp-modal" :aria-label="title" @close="$emit('close')" @click.self="$el.close()">
    <div>
      <header class="pp-bar">
        <h2>{{ title }}</h2>
        <button aria-label="Close" @click="$el.close()"><i class="mdi mdi-close" aria-hidden="true"></i></button>
      </header>
      <slot></slot>
    </div>
  </dialog>
</template>

<script>
module.exports = {
  props: ["title"],
  mounted() { this.$el.showModal(); },
  beforeDestroy() { if (this.$el.open) this.$el.close(); }, // which gives the focus back
};
</script>
