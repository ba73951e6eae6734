// A chart as it stands on the page, on a canvas of three times the size.
const ENLARGED = 3;
const SVG_STYLES = ["fill", "stroke", "stroke-width", "stroke-dasharray", "stroke-linecap", "stroke-linejoin", "opacity", "paint-order", "font-family", "font-size", "font-weight"];

// An SVG by itself has no style sheet, so each element takes its styles along.
function standalone(svg, { width, height }) {
  const copy = svg.cloneNode(true), originals = svg.querySelectorAll("*");
  copy.querySelectorAll("*").forEach((element, i) => {
    const style = getComputedStyle(originals[i]);
    SVG_STYLES.forEach(name => element.style.setProperty(name, style.getPropertyValue(name)));
  });
  copy.querySelectorAll(".pp-hover").forEach(element => element.remove());
  Object.entries({ width, height }).forEach(([name, value]) => copy.setAttribute(name, value));
  return "data:image/svg+xml," + encodeURIComponent(new XMLSerializer().serializeToString(copy));
}

async function chartPicture(figure, room) {
  const whole = figure.getBoundingClientRect(), box = room.getBoundingClientRect(), shown = room.querySelector("svg, img");
  const canvas = Object.assign(document.createElement("canvas"), { width: ENLARGED * whole.width, height: ENLARGED * whole.height });
  const pen = canvas.getContext("2d"), image = Object.assign(new Image(), { src: shown.src || standalone(shown, box) });
  pen.scale(ENLARGED, ENLARGED);
  pen.fillStyle = getComputedStyle(figure).backgroundColor;
  pen.fillRect(0, 0, whole.width, whole.height);
  pen.translate(-whole.left, -whole.top);
  pen.textBaseline = "middle";

  // The title, the legend and the note: each word where the page has put it.
  const texts = document.createTreeWalker(figure, NodeFilter.SHOW_TEXT), range = document.createRange();
  for (let text; (text = texts.nextNode()); ) {
    if (text.parentElement.closest(".pp-room, button")) continue;
    const { color, fontWeight, fontSize, fontFamily } = getComputedStyle(text.parentElement);
    Object.assign(pen, { fillStyle: color, font: `${fontWeight} ${fontSize} ${fontFamily}` });
    for (const word of text.data.matchAll(/\S+/g)) {
      range.setStart(text, word.index);
      range.setEnd(text, word.index + word[0].length);
      const { left, top, height } = range.getBoundingClientRect();
      pen.fillText(word[0], left, top + height / 2);
    }
  }
  for (const key of figure.querySelectorAll(".pp-key i")) {
    const { left, top, width, height } = key.getBoundingClientRect(), pieces = key.matches(".dashed") ? 3 : 1;
    pen.fillStyle = getComputedStyle(key).color;
    for (let i = 0; i < pieces; i++) pen.fillRect(left + (2 * i * width) / 5, top, width / (2 * pieces - 1), height);
  }

  await image.decode();
  const scale = Math.min(box.width / image.width, box.height / image.height), [width, height] = [image.width * scale, image.height * scale];
  pen.imageSmoothingEnabled = image.src.includes("svg");
  pen.drawImage(image, box.left + (box.width - width) / 2, box.top + (box.height - height) / 2, width, height);
  return canvas;
}
