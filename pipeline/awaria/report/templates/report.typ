// Typesets the model in model.py. Strings from the data are only ever shown, never evaluated.
#let report = json(bytes(sys.inputs.report))
#let (ink, soft, blue, orange) = (rgb("#1c2430"), rgb("#59626e"), rgb("#1f5f8b"), rgb("#b4451a"))
#let (rule, wash) = (rgb("#dde3e9"), rgb("#f2f5f8"))
#let sans = text.with(font: "DejaVu Sans")

#set document(title: report.title + " · " + report.subtitle)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10.5pt, fill: ink, lang: report.lang, hyphenate: false, ligatures: false)
#set par(leading: 0.55em, spacing: 0.85em)
#set page(
  paper: "a4",
  margin: (x: 17.5mm, top: 17mm, bottom: 20mm),
  footer: context sans(size: 7pt, fill: soft)[#report.labels.footer #h(1fr) #counter(page).display("1 / 1", both: true)],
)
#show heading.where(level: 1): it => block(
  width: 100%, above: 2em, below: 0.9em, sticky: true, inset: (bottom: 0.45em), stroke: (bottom: 1.2pt + blue),
  sans(size: 14pt, fill: blue, it.body),
)
#show heading.where(level: 2): it => block(above: 1.3em, below: 0.65em, sticky: true, sans(size: 0.8em, it.body))
// A very long word may break anywhere rather than run out of its cell.
#show regex("[^\s]{24,}"): it => it.text.clusters().map(box).join()

#let note(body) = sans(size: 0.66em, fill: soft, body)

#let aside(it) = text(size: 0.88em, fill: soft, it.aside)

// Limits get one width in a column, so that the figures before them line up.
#let cell(it, aside-width: 0pt) = {
  let style = (bad: (fill: orange, weight: "bold"), good: (fill: blue, weight: "bold"), own: (weight: "bold"))
  text(..style.at(it.tone, default: (:)), it.text)
  if aside-width > 0pt { h(3pt) + box(width: aside-width, align(left, aside(it))) }
}

// Each column gets room for its longest word, then for its longest line, as far as the page allows.
#let aside-width(rows, i) = calc.max(0pt, ..rows.filter(row => row.at(i).aside != "").map(row => measure(aside(row.at(i))).width + 0.2pt))
#let indent(it, i) = if i > 0 and it.numeric.at(i - 1) and not it.numeric.at(i) { 7pt } else { 0pt }

#let fitted(it, rows, room) = {
  let width(body) = measure(body).width + 8.5pt
  let widest(bodies) = calc.max(0pt, ..bodies.map(width))
  let words(string) = string.split(" ").map(word => word.clusters().slice(0, calc.min(23, word.clusters().len())).join())
  let sizes = it.columns.enumerate().map(((i, name)) => {
    let cells = rows.map(row => row.at(i))
    let whole = cells.map(cell.with(aside-width: aside-width(rows, i)))
    let unbroken = if it.numeric.at(i) { whole } else { cells.map(c => words(c.text).map(strong)).flatten() }
    let least = widest(words(name).map(strong) + unbroken) + indent(it, i)
    (least: least, most: calc.max(least, widest(whole) + indent(it, i)), full: width(strong(name)) + indent(it, i))
  })
  let (least, most) = (sizes.map(s => s.least).sum(), sizes.map(s => s.most).sum())
  if least > room { return (scale: room / least, columns: sizes.map(s => s.least / 1pt * 1fr)) }
  let share = if most > least { calc.min(1, (room - least) / (most - least)) } else { 1 }
  let wants = sizes.map(s => calc.max(0pt, s.full - s.most) + 12pt)
  // A table of few columns is not stretched across the page.
  let spare = calc.max(0pt, calc.min(room - most, wants.sum() + 30pt * sizes.len()))
  (scale: 1, columns: sizes.zip(wants).map(((s, want)) => s.least + share * (s.most - s.least) + spare * (want / wants.sum())))
}

// A short table is kept on one page.
#let is-long(it) = {
  let rows = it.rows.slice(0, calc.min(it.printed, it.rows.len()))
  rows.len() > 12 or rows.flatten().any(c => c.text.len() > 40)
}

#let show-table(it) = block(above: 1.3em, below: 1.2em, breakable: is-long(it), {
  let rows = it.rows.slice(0, calc.min(it.printed, it.rows.len()))
  block(sticky: true, below: 0.6em, sans(size: 0.8em, weight: "bold", it.title))
  sans(size: 7.3pt, layout(page => {
    let fit = fitted(it, rows, page.width)
    let asides = range(it.columns.len()).map(i => fit.scale * aside-width(rows, i))
    set text(size: fit.scale * 1em)
    table(
      columns: fit.columns,
      align: (x, y) => (if it.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
      inset: (x, y) => (left: (4pt + indent(it, x)) * fit.scale, right: 4pt * fit.scale, y: 3.4pt),
      stroke: (x, y) => (bottom: 0.4pt + rule),
      fill: (x, y) => if y == 0 { wash } else if rows.at(y - 1).any(c => c.tone == "own") { rgb("#fdf6e3") },
      table.header(..it.columns.map(strong)),
      ..rows.map(row => row.zip(asides).map(((c, width)) => table.cell(breakable: false, cell(c, aside-width: width)))).flatten(),
    )
  }))
  if it.note != "" or it.rest_on_paper != "" { block(above: 0.6em, note((it.rest_on_paper + " " + it.note).trim())) }
})

#let show-block(it, chart-width: 100%, outlined: true, sticky: false) = {
  if it.kind == "Heading" {
    heading(level: 2, outlined: outlined, it.text)
  } else if it.kind == "Text" and it.style == "warning" {
    block(width: 100%, inset: 7pt, fill: rgb("#fcf1ea"), stroke: (left: 2.5pt + orange), it.text)
  } else if it.kind == "Text" {
    block(sticky: sticky, if it.style == "note" { note(it.text) } else { it.text })
  } else if it.kind == "Bullets" {
    list(spacing: 0.75em, ..it.items)
  } else if it.kind == "Findings" {
    enum(
      numbering: n => sans(size: 0.9em, weight: "bold", fill: blue, str(n)), spacing: 0.85em, body-indent: 0.8em,
      ..it.items.map(item => [#strong(item.lead) #item.detail #text(fill: blue, emph(item.step))]),
    )
  } else if it.kind == "Tiles" {
    block(below: 1.3em, grid(
      columns: (1fr,) * it.items.len(), column-gutter: 6pt, inset: 7pt, fill: wash,
      ..it.items.map(((figure, label)) => [#sans(size: 1.2em, weight: "bold", figure) \ #note(label)]),
    ))
  } else if it.kind == "Chart" {
    block(breakable: false, above: 0.8em, below: 1em, {
      align(center, image(bytes(it.svg), format: "svg", width: chart-width, alt: it.alt))
      if it.caption != "" { block(above: 0.5em, note(it.caption)) }
    })
  } else {
    show-table(it)
  }
}

#let page-one(scale) = {
  set text(size: scale * 1em)
  block(below: 0.8em, sans(size: 1.9em, weight: "bold", fill: blue, report.title))
  block(below: 1.2em, sans(size: 0.85em, fill: soft, report.subtitle))
  for it in report.sections.first().blocks { show-block(it, chart-width: scale * 100%, outlined: false) }
}

// The summary is one page, whatever the language and the length of the names.
#place(hide(heading(report.sections.first().title)))
#layout(page => {
  let fits(scale) = measure(block(width: page.width, page-one(scale))).height <= page.height
  let scale = range(100, 68, step: -3).map(percent => percent / 100).find(fits)
  page-one(if scale == none { 0.67 } else { scale })
})

#pagebreak()
#block(below: 1em, sans(size: 14pt, weight: "bold", fill: blue, report.labels.contents))
#show outline.entry.where(level: 1): strong
#outline(title: none, depth: 1)
#block(above: 1em, note(report.labels.guide))

#for section in report.sections.slice(1) {
  if section.key == "appendix" { pagebreak(weak: true) }
  heading(section.title)
  // The words that open a part stay on the page of the chart or table that they introduce.
  let kinds = section.blocks.map(it => it.kind)
  for (i, it) in section.blocks.enumerate() {
    let before = kinds.slice(0, i).rev().find(kind => kind != "Text")
    let after = kinds.slice(i).find(kind => kind != "Text")
    show-block(it, sticky: before in (none, "Heading") and after in ("Chart", "Table"))
  }
}
