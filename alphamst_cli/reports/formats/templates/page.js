const names = new Intl.Collator("en", { numeric: true });

// Empty cells go last in both directions.
function compare(a, b, direction) {
  const [aIsEmpty, bIsEmpty] = [a, b].map((cell) => "empty" in cell.dataset);
  if (aIsEmpty || bIsEmpty) return aIsEmpty - bIsEmpty;
  if ("number" in a.dataset) return direction * (a.dataset.number - b.dataset.number);
  return direction * names.compare(a.textContent, b.textContent);
}

function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const column = heading.cellIndex;
  const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  body.append(...[...body.rows].sort((a, b) => compare(a.cells[column], b.cells[column], direction)));
}

function enlarge(sketch) {
  const dialog = document.querySelector("dialog");
  dialog.querySelector("strong").textContent = sketch.getAttribute("aria-label");
  dialog.querySelector("div").replaceChildren(sketch.firstElementChild.cloneNode(true));
  dialog.showModal();
}

document.addEventListener("click", ({ target }) => {
  const heading = target.closest(".sortable th");
  const sketch = target.closest(".sketch");
  if (heading?.querySelector("button")) sortBy(heading);
  else if (sketch) enlarge(sketch);
});
