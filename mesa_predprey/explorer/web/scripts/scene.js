// A field, its animals and the marks of an inspection on a canvas: for the page, a picture and a GIF.
const NIGHT = "#0b0e17", DIMMED = "#566072";
const RANGE_COLOURS = ["#ffffff", "#ffe14d", "#ff9ad5", "#7dffb0"];
const DOT = 5; // floats for each animal: x, y, radius, species, and the place of its trait's colour

function zoomOf(view, picture) { return Math.max(1, Math.min(view.zoom, picture.mostZoom || 1)); }

// The window's width and height, as shares of the field. It is as square as the field allows.
function sidesOf(view, picture) {
  const aspect = picture.ring ? Infinity : picture.aspect;
  return [1 / aspect, aspect].map(ratio => Math.min(Math.max(ratio, 1) / zoomOf(view, picture), 1));
}

// [left, bottom, right, top], as shares of the field.
function windowOf(view, picture) {
  const sides = sidesOf(view, picture);
  const [left, bottom] = [view.x, view.y].map((centre, axis) => Math.min(Math.max(centre - sides[axis] / 2, 0), 1 - sides[axis]));
  return [left, bottom, left + sides[0], bottom + sides[1]];
}

function aspectOf({ view, picture }) {
  const [wide, high] = sidesOf(view, picture);
  return picture.ring ? picture.aspect : (picture.aspect * wide) / high;
}

function blended(stops, share) {
  const place = share * (stops.length - 1), first = Math.min(Math.floor(place), stops.length - 2);
  const byte = (stop, i) => parseInt(stop.substr(1 + 2 * i, 2), 16);
  return `rgb(${[0, 1, 2].map(i => Math.round(byte(stops[first], i) + (place - first) * (byte(stops[first + 1], i) - byte(stops[first], i))))})`;
}

// Species differ in shape as well as in colour.
function outline(pen, species, x, y, r) {
  pen.beginPath();
  if (species % 4 === 0) return pen.arc(x, y, 0.9 * r, 0, 2 * Math.PI);
  const corners = [null, [[0, -1.05], [1.05, 0.85], [-1.05, 0.85]], [[-0.8, -0.8], [0.8, -0.8], [0.8, 0.8], [-0.8, 0.8]], [[0, -1.1], [1.1, 0], [0, 1.1], [-1.1, 0]]];
  corners[species % 4].forEach(([dx, dy]) => pen.lineTo(x + dx * r, y + dy * r));
  pen.closePath();
}

// `unit` is the canvas's pixels to one of the page.
function drawScene(pen, width, height, unit, { picture, image, dots, inspection, view, trial }) {
  const [left, bottom, right, top] = windowOf(view, picture);
  const scale = [width / (right - left), height / (top - bottom)];
  const X = x => (x - left) * scale[0], Y = y => (top - y) * scale[1];
  const screen = { X, Y, scale, width, height, unit };
  pen.fillStyle = NIGHT;
  pen.fillRect(0, 0, width, height);
  if (image && image.width) {
    const [x0, y0, x1, y1] = picture.covers || [0, 0, 1, 1];
    pen.imageSmoothingEnabled = image.width > X(x1) - X(x0);
    pen.drawImage(image, X(x0), Y(y1), X(x1) - X(x0), Y(y0) - Y(y1));
  }
  if (dots && picture.sites && scale[0] / picture.sites[0] > 18 * unit) {
    pen.fillStyle = "#ffffff1c";
    const [across, up] = picture.sites;
    for (let i = Math.ceil(left * across); i < right * across; i++) pen.fillRect(Math.round(X(i / across)), 0, 1, height);
    for (let j = Math.ceil(bottom * up); j < top * up; j++) pen.fillRect(0, Math.round(Y(j / up)), width, 1);
  }
  if (dots) drawAnimals(pen, screen, picture, dots);
  if (inspection) drawInspection(pen, screen, picture, inspection, trial);
}

function drawAnimals(pen, { X, Y, scale, width, height, unit }, picture, dots) {
  const usual = Math.min(7 * unit, Math.max(2 * unit, 0.2 * Math.sqrt((width * height * DOT) / (dots.length || 1))));
  const ramp = picture.byTrait && Array.from({ length: 64 }, (_, i) => blended(picture.legend[0].colours, i / 63));
  let ink;
  for (let i = 0; i < dots.length; i += DOT) {
    const x = X(dots[i]), y = Y(dots[i + 1]), r = dots[i + 2] * scale[0] || usual, species = dots[i + 3], level = dots[i + 4];
    if (x < -r || y < -r || x > width + r || y > height + r) continue;
    const colour = !ramp ? picture.species[species].colour : level ? ramp[level >> 2] : DIMMED;
    if (colour !== ink) pen.fillStyle = ink = colour;
    outline(pen, species, x, y, r);
    pen.fill();
  }
}

function drawInspection(pen, { X, Y, scale, height, unit }, picture, { marker, track, ranges, cells, gone }, trial) {
  // Light on dark, so that it shows on any ground.
  const stroke = (colour, thickness, trace, dashes = []) => {
    pen.beginPath();
    trace();
    pen.setLineDash(dashes.map(length => length * unit));
    for (const [style, more] of [["#000000b0", 2], [colour, 0]]) {
      Object.assign(pen, { strokeStyle: style, lineWidth: (thickness + more) * unit, lineJoin: "round" });
      pen.stroke();
    }
  };
  const ring = (x, y, r) => { pen.moveTo(x + r, y); pen.arc(x, y, r, 0, 2 * Math.PI); };
  const isFar = (a, b) => Math.abs(a[0] - b[0]) > 0.5 || Math.abs(a[1] - b[1]) > 0.5; // it has crossed an edge
  const near = (cells || []).filter(cell => cell && (cell.edges[2] - cell.edges[0]) * scale[0] > 6 * unit);
  stroke("#ffffff70", 1, () => near.forEach(({ edges: [x0, y0, x1, y1] }) => pen.rect(X(x0), Y(y1), X(x1) - X(x0), Y(y0) - Y(y1))));
  ranges.forEach(({ share, wraps }, index) => stroke(RANGE_COLOURS[index % 4], 1.5, () => {
    const copies = wraps ? [-1, 0, 1] : [0];
    for (const dx of share < 0.5 || !picture.ring ? copies : []) {
      if (picture.ring) [-share, share].forEach(end => { pen.moveTo(X(marker[0] + dx + end), 0); pen.lineTo(X(marker[0] + dx + end), height); });
      else if (share < 1.5) copies.forEach(dy => ring(X(marker[0] + dx), Y(marker[1] + dy), share * scale[0]));
    }
  }, index ? [6, 4] : []));
  stroke("#ffffff", 1.5, () => track.forEach((point, i) => pen[i && !isFar(point, track[i - 1]) ? "lineTo" : "moveTo"](X(point[0]), Y(point[1]))));
  const site = near.length ? (near[0].edges[2] - near[0].edges[0]) * scale[0] : 0;
  const x = X(marker[0]), y = Y(marker[1]), r = Math.min(Math.max(10 * unit, 0.55 * site), 28 * unit);
  stroke("#ffffff", 2, () => {
    if (!gone) return ring(x, y, r);
    [-1, 1].forEach(way => { pen.moveTo(x - 0.6 * r, y - 0.6 * way * r); pen.lineTo(x + 0.6 * r, y + 0.6 * way * r); });
  });
  if (trial) stroke("#ffe14d", 2, () => ring(X(trial[0]), picture.ring ? y : Y(trial[1]), 1.15 * r), [5, 4]);
  pen.setLineDash([]);
}
