{
  // Laying out every row of a large fleet takes seconds, so the table holds only the first ones.
  const FIRST_ROWS = 200;
  const [table, find, verdict, shown, more] =
    ["loops", "find", "verdict", "shown", "more"].map((id) => document.getElementById(id));
  const body = table.tBodies[0];
  const headers = [...table.tHead.rows[0].cells];
  const rows = [...body.rows].map((element, rank) => (
    { element, rank, cells: [...element.children].map((cell) => cell.textContent) }
  ));
  let limit = FIRST_ROWS;

  const show = () => {
    const wanted = find.value.trim().toLowerCase();
    const matching = rows.filter(({ cells }) =>
      cells[2].endsWith(verdict.value) && `${cells[1]}\n${cells.at(-1)}`.toLowerCase().includes(wanted));
    body.replaceChildren(...matching.slice(0, limit).map((row) => row.element));
    shown.textContent = `Showing ${body.rows.length} of ${matching.length} matching loops.`;
    more.hidden = matching.length <= limit;
  };

  const collator = new Intl.Collator("en", { numeric: true });
  const number = (text) => parseFloat(text.replace("−", "-").replace("∞", "Infinity"));
  const sort = (header, column) => {
    const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headers.forEach((other) => other.removeAttribute("aria-sort"));
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const compare = {
      rank: (a, b) => a.rank - b.rank,
      text: (a, b) => collator.compare(a.cells[column], b.cells[column]),
      number: (a, b) => number(a.cells[column]) - number(b.cells[column]),
    }[header.dataset.order];
    // Empty cells come last either way.
    rows.sort((a, b) => !a.cells[column] - !b.cells[column] || sign * compare(a, b) || a.rank - b.rank);
    show();
  };

  headers.forEach((header, column) => {
    const button = document.createElement("button");
    button.append(...header.childNodes);
    button.addEventListener("click", () => sort(header, column));
    header.append(button);
  });
  headers[2].setAttribute("aria-sort", "ascending");
  for (const control of [find, verdict]) {
    control.addEventListener("input", () => { limit = FIRST_ROWS; show(); });
  }
  more.addEventListener("click", () => { limit *= 5; show(); });
  show();
  table.classList.add("ready");
}
