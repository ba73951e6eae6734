// The sides with their titles and legends on one canvas, as a picture or as a frame of a GIF.
function posterSize(scenes, side) {
  const { legend, species } = scenes[0].picture, aspect = aspectOf(scenes[0]), em = side / 36;
  const entries = legend.length + Math.ceil((species || []).length / 2);
  return { width: side * scenes.length, height: Math.round(side / Math.max(1, aspect) + em * (4.2 + 1.5 * Math.ceil(entries / 2))), em };
}

function poster(scenes, title, { width, height, em }) {
  const canvas = Object.assign(document.createElement("canvas"), { width, height }), pen = canvas.getContext("2d");
  const room = width / scenes.length;
  pen.fillStyle = "#181e2b";
  pen.fillRect(0, 0, width, height);
  pen.textBaseline = "middle";
  const write = (text, x, y, { bold, most, align } = {}) => {
    Object.assign(pen, { fillStyle: "#e8ecf4", font: `${bold ? 600 : 400} ${em}px system-ui, sans-serif`, textAlign: align || "left" });
    pen.fillText(text, x, y, most || room - em);
    return x + Math.min(pen.measureText(text).width, most || room) + 0.5 * em;
  };
  scenes.forEach((scene, index) => {
    const { picture } = scene, aspect = aspectOf(scene), left = index * room, gap = scenes.length > 1 ? 4 : 0;
    const tall = Math.round(Math.min(room / Math.max(1, aspect), height - 5 * em)), wide = Math.round(tall * aspect) - gap;
    write(scene.label || title, left + 0.5 * em, em, { bold: true, most: room - 8 * em });
    write(`step ${scene.step.toLocaleString("en")}`, left + room - 0.5 * em, em, { align: "right" });
    pen.save();
    pen.translate(Math.round(left + (room - wide) / 2), Math.round(2 * em));
    pen.beginPath();
    pen.rect(0, 0, wide, tall);
    pen.clip();
    drawScene(pen, wide, tall, room / 600, scene);
    pen.restore();

    let slot = 0; // a quarter of a row each
    const place = quarters => {
      const at = [left + 0.5 * em + ((slot % 4) * room) / 4, tall + em * (3 + 1.5 * Math.floor(slot / 4))];
      slot += quarters;
      return at;
    };
    for (const { name, ends, colours } of picture.legend) {
      const [x, y] = place(2), start = write(ends[0], write(name, x, y, { bold: true, most: 7 * em }), y, { most: 3 * em });
      const end = x + room / 2 - 4 * em, bar = pen.createLinearGradient(start, 0, end, 0);
      colours.forEach((colour, i) => bar.addColorStop(i / (colours.length - 1), colour));
      pen.fillStyle = bar;
      pen.fillRect(start, y - 0.4 * em, end - start, 0.8 * em);
      write(ends[1], end + 0.4 * em, y, { most: 3 * em });
    }
    (picture.species || []).forEach(({ name, colour, shown }, species) => {
      if (!shown) return;
      const [x, y] = place(1);
      pen.fillStyle = picture.byTrait ? DIMMED : colour;
      outline(pen, species, x + 0.5 * em, y, 0.45 * em);
      pen.fill();
      write(name, x + 1.3 * em, y, { most: room / 4 - 2 * em });
    });
    write(picture.axes + (scene.view.zoom > 1 ? ` Enlarged ${Number(scene.view.zoom.toPrecision(2))} times.` : ""), left + 0.5 * em, height - 0.9 * em);
  });
  return canvas;
}
