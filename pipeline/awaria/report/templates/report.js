// Sorting and filtering. Without scripts the page is whole, only still.
for (const block of document.querySelectorAll(".table")) {
  const body = block.querySelector("tbody");
  const headers = [...block.querySelectorAll("th")];
  const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });

  headers.forEach((header, column) => header.addEventListener("click", () => {
    const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headers.forEach((other) => other.removeAttribute("aria-sort"));
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    body.append(...[...body.rows].sort((first, second) => {
      const [a, b] = [first.cells[column], second.cells[column]];
      if (!header.classList.contains("n")) return sign * collator.compare(a.textContent, b.textContent);
      // Unknown figures go last in either direction.
      if (!a.dataset.order || !b.dataset.order) return !a.dataset.order - !b.dataset.order;
      return sign * (a.dataset.order - b.dataset.order);
    }));
  }));

  const filter = block.querySelector("input");
  if (!filter) continue;
  filter.hidden = false;
  filter.addEventListener("input", () => {
    const wanted = filter.value.trim().toLowerCase();
    for (const row of body.rows) {
      row.hidden = ![...row.cells].some((cell) => cell.textContent.toLowerCase().includes(wanted));
    }
  });
}
