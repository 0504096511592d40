// Lays the windows over the chart. Dragging one only changes the times in its row of the form.

const DAY = 86400;
const MOST_ZOOM = 64;
const edited = new Set();

document.addEventListener("input", ({ target }) => target.type !== "file" && edited.add(target.form));
document.addEventListener("submit", (event) => {
  const others = [...edited].some((form) => form && form !== event.target);
  if (others && !confirm("Another part of this page has changes that are not saved. Go on without them?")) {
    event.preventDefault();
  }
});

const clock = (moment) => new Date(moment * 1000).toISOString().slice(11, 19).replace(/:00$/, "");

function element(tag, parent, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function draw(chart) {
  const [plot, view, axis] = [".plot", ".scrolls", ".axis"].map((part) => chart.querySelector(part));
  const [first, seconds] = [Number(chart.dataset.start), Number(chart.dataset.seconds)];
  const percent = (length) => `${(100 * length) / seconds}%`;
  let zoom = 1;

  function momentIn(field) {
    const [hour, minute, second = 0] = field.value.split(":").map(Number);
    const earliest = Math.floor(first + (seconds - DAY) / 2);
    return earliest + ((((hour * 3600 + minute * 60 + second - earliest) % DAY) + DAY) % DAY);
  }

  function zoomTo(factor, middle = first + (seconds * (view.scrollLeft + view.clientWidth / 2)) / plot.offsetWidth) {
    zoom = Math.min(MOST_ZOOM, Math.max(1, factor));
    plot.style.width = `${100 * zoom}%`;
    view.scrollLeft = ((middle - first) / seconds) * plot.offsetWidth - view.clientWidth / 2;
    const step = [60, 300, 900, 1800, 3600, 7200].find((each) => (each / seconds) * plot.offsetWidth > 60) ?? 14400;
    axis.replaceChildren();
    for (let at = Math.ceil(first / step) * step; at < first + seconds; at += step) {
      element("span", axis, { textContent: clock(at) }).style.left = percent(at - first);
    }
  }

  function addBand(row) {
    const { gas, name, window: id } = row.dataset;
    const [start, end, out] = ["start", "end", "out"].map((part) => row.querySelector(`[name="${id}-${part}"]`));
    const parent = gas ? plot.querySelector(`.lane[data-gas="${gas}"]`) : plot;
    const band = element("div", parent, { className: "band", textContent: gas ? "" : name });
    band.dataset.band = id;
    band.classList.toggle("proposed", "proposed" in row.dataset);
    for (const edge of ["start", "end"]) element("i", band).dataset.edge = edge;

    function place() {
      band.hidden = out.checked || !(momentIn(start) < momentIn(end));
      band.style.left = percent(momentIn(start) - first);
      band.style.width = percent(momentIn(end) - momentIn(start));
      band.title = `${name}, ${start.value} to ${end.value}`;
    }
    place();
    row.addEventListener("input", () => {
      place();
      band.classList.add("proposed");
      document.getElementById("window-state").textContent = `${band.title}: changed, and not confirmed yet.`;
    });
    row.querySelector("[data-show]").addEventListener("click", () => {
      plot.querySelector(".shown")?.classList.remove("shown");
      band.classList.add("shown");
      zoomTo(seconds / Math.max(1200, 2 * (momentIn(end) - momentIn(start))), (momentIn(start) + momentIn(end)) / 2);
    });
    if (!("editable" in chart.dataset)) return;
    band.addEventListener("pointerdown", (down) => {
      const [edge, from, to, step] = [down.target.dataset.edge, momentIn(start), momentIn(end), gas ? 1 : 60];
      band.setPointerCapture(down.pointerId);
      band.onpointermove = (move) => {
        const shift = Math.round(((move.clientX - down.clientX) * seconds) / plot.offsetWidth / step) * step;
        if (edge !== "end") start.value = clock(edge ? Math.min(from + shift, to - step) : from + shift);
        if (edge !== "start") end.value = clock(edge ? Math.max(to + shift, from + step) : to + shift);
        start.dispatchEvent(new Event("input", { bubbles: true }));
      };
      band.onlostpointercapture = () => (band.onpointermove = null);
    });
  }

  document.querySelectorAll("[data-window]").forEach(addBand);
  for (const button of chart.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => zoomTo(zoom * button.dataset.zoom));
  }
  zoomTo(1);
}

document.querySelectorAll("#chart").forEach(draw);
