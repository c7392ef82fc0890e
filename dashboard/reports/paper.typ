// Lays out the blocks of paper.py. They arrive as JSON, so no text in them is ever markup.
#let pages = json(bytes(sys.inputs.pages))
#let colours = (
  "": black, quiet: luma(90), pass: rgb("#0a6b2a"), review: rgb("#8a5a00"), fail: rgb("#c00000"),
  primary: rgb("#00479e"), accent: rgb("#b85c00"), secondary: luma(110), pale: luma(205),
)
#let rule = 0.4pt + luma(170)
#let small = 6.5pt

#set document(title: pages.sheets.first().title)
#set text(font: "Libertinus Serif", size: 8.5pt, ligatures: false, number-width: "tabular")
#set par(leading: 0.45em)
#set block(spacing: 2.2mm)

#let pen(trace) = (
  paint: colours.at(trace.colour), thickness: 0.7pt, join: "round",
  dash: if trace.style == "dashed" { (2.2pt, 1.4pt) },
)
#let centred(x, y, body) = place(dx: x - 15mm, dy: y - 3mm, box(width: 30mm, height: 6mm, align(center + horizon, body)))

#let draw(trace) = for run in trace.runs {
  let points = run.map(((x, y)) => (x * 100%, y * 100%))
  let colour = colours.at(trace.colour)
  if trace.style == "marks" or points.len() == 1 {
    for (x, y) in points { centred(x, y, text(small, colour, font: "DejaVu Sans Mono", trace.mark)) }
    if trace.labels.len() > 0 { for ((x, y), label) in points.zip(trace.labels) { centred(x, y + 2.6mm, label) } }
  } else {
    let steps = (curve.move(points.first()),) + points.slice(1).map(curve.line)
    place(if trace.style == "area" {
      curve(fill: colour.lighten(55%), stroke: 0.4pt + colour, ..steps, curve.close(mode: "straight"))
    } else { curve(stroke: pen(trace), ..steps) })
  }
}

#let legend(traces) = traces.filter(trace => trace.name != "").map(trace => box({
  let colour = colours.at(trace.colour)
  if trace.style == "marks" { text(colour, font: "DejaVu Sans Mono", trace.mark) }
  else if trace.style == "area" { box(width: 2.5mm, height: 1.5mm, fill: colour.lighten(55%), stroke: 0.4pt + colour) }
  else { box(baseline: -0.5mm, line(length: 3.5mm, stroke: pen(trace))) }
  " " + trace.name
})).join("  ")

// Each stays over its own plot, clear of the next plot's. One that would touch its neighbour is left out.
#let scale-on-top(ticks) = place(dy: -3mm, layout(size => {
  let spans = ticks.map(((at, label)) => {
    let width = measure(text(small, label)).width
    (calc.max(calc.min(at * size.width - width / 2, size.width + 0.5mm - width), -0.5mm), width, label)
  })
  let taken = -10mm
  for (n, (left, width, label)) in spans.enumerate() {
    if n == spans.len() - 1 or (left > taken and left + width + 0.8mm < spans.last().first()) {
      place(dx: left, box(label))
      taken = left + width + 0.8mm
    }
  }
}))

#let plot(panel, height) = {
  set text(small)
  let frame = box(width: 100%, height: height * 1mm, stroke: 0.5pt + luma(90), {
    for (at, label) in panel.x_ticks {
      place(dx: at * 100%, line(angle: 90deg, length: height * 1mm, stroke: 0.25pt + luma(215)))
      if not panel.downward { centred(at * 100%, 100% + 1.8mm, label) }
    }
    if panel.downward { scale-on-top(panel.x_ticks) }
    for (at, label) in panel.y_ticks {
      place(dy: at * 100%, line(length: 100%, stroke: 0.25pt + luma(215)))
      place(dx: -15.8mm, dy: at * 100% - 2mm, box(width: 15mm, height: 4mm, align(right + horizon, label)))
    }
    for trace in panel.traces { draw(trace) }
    place(center + horizon, text(luma(90), panel.empty))
    let widest = calc.max(1, ..panel.y_ticks.map(tick => tick.at(1).len()))
    centred(-3mm - widest * 1.1mm, 50%, rotate(-90deg, panel.y_title))
  })
  let (title, key) = (align(center, panel.x_title), align(center, legend(panel.traces)))
  if panel.downward { stack(strong(title), 4mm, frame, 1.2mm, key) }
  else { stack(box(height: 2mm, width: 100%, key), 1mm, frame, 3.8mm, title) }
}

#let plots(part) = {
  let shared = part.panels.slice(1).any(panel => panel.y_title == "")
  block(breakable: false, inset: (left: 10mm, right: 1mm), grid(
    columns: (1fr,) * part.columns, column-gutter: if shared { 3.5mm } else { 13mm }, row-gutter: 3mm,
    ..part.panels.map(panel => plot(panel, part.height)),
  ))
}

#let pile-mark(radius, sign, colour) = box(circle(
  radius: radius, inset: 0pt, fill: rgb(colour), stroke: 0.3pt + luma(90),
  place(center + horizon, text(radius * 1.6, white, font: "DejaVu Sans Mono", weight: "bold", sign)),
))

#let site-plan(plan) = block(breakable: false, {
  let radius = plan.radius * 1mm
  plan.legend.map(((state, sign, colour)) => box(baseline: 0.8mm, pile-mark(1.7mm, sign, colour)) + " " + state).join(h(4mm))
  block(above: 1.5mm, below: 1.5mm, width: plan.width * 1mm, height: plan.height * 1mm, stroke: rule, {
    for pile in plan.piles {
      place(dx: pile.x * 1mm - radius, dy: pile.y * 1mm - radius, pile-mark(radius, pile.sign, pile.colour))
    }
    for pile in plan.piles.filter(pile => pile.label != "") {
      centred(pile.label_x * 1mm, pile.label_y * 1mm, box(fill: white, outset: (x: 0.4mm, y: 0.3mm), text(plan.text_size * 1.1mm, pile.label)))
    }
    let (length, words) = plan.bar
    place(bottom + left, dx: 3mm, dy: -2mm, box(width: length * 1mm, height: 1.2mm, stroke: (top: none, rest: 0.6pt)) + " " + words)
  })
  text(colours.quiet, plan.caption)
})

#let facts(part) = if part.pairs.len() > 0 {
  let each = calc.ceil(part.pairs.len() / part.columns)
  grid(columns: (1fr,) * part.columns, column-gutter: 5mm, ..part.pairs.chunks(each).map(pairs => grid(
    columns: (auto, 1fr), column-gutter: 2.5mm, row-gutter: 1.3mm,
    ..pairs.map(((name, value)) => (text(colours.quiet, name), value)).flatten(),
  )))
}

#let rows(part) = {
  let count = part.headings.len()
  let letters = range(count).map(n => part.align.at(n, default: "r"))
  let tone(n) = part.tones.at(n, default: "")
  set text(7.5pt)
  table(
    columns: letters.map(letter => if letter == "w" or "w" not in letters { 1fr } else { auto }),
    align: (x, y) => if letters.at(x) == "r" { right } else { left },
    inset: (x: if count > 7 and "w" not in letters or part.align == "w" { 0.8mm } else { 1.7mm }, y: 0.85mm),
    stroke: (x, y) => (bottom: if y == 0 { 0.6pt } else { 0.25pt + luma(215) }),
    fill: (x, y) => if y > 0 and tone(y - 1) in ("fail", "review") { colours.at(tone(y - 1)).lighten(90%) },
    table.header(..part.headings.map(strong)),
    ..part.rows.enumerate().map(((n, row)) => {
      if row.len() == 1 { table.cell(colspan: count, align: left, emph(row.first())) }
      else if tone(n) == "" { row }
      else { row.map(cell => text(colours.at(tone(n)), cell)) }
    }).flatten(),
  )
}

#let render(parts) = for part in parts {
  if part.kind == "heading" {
    block(sticky: true, above: 3.2mm, below: 1.6mm, width: 100%, stroke: (bottom: rule), inset: (bottom: 0.9mm),
      text(9pt, colours.primary, strong(part.text)))
  } else if part.kind == "lines" {
    for (words, tone) in part.lines { block(spacing: 1.5mm, text(colours.at(tone), words)) }
  } else if part.kind == "facts" { facts(part) }
  else if part.kind == "grid" { rows(part) }
  else if part.kind == "plots" { plots(part) }
  else if part.kind == "siteplan" { site-plan(part) }
  else if part.kind == "together" { block(breakable: false, render(part.blocks)) }
  else if part.kind == "beside" {
    block(above: 3.2mm, grid(columns: (1fr,) * part.parts.len(), column-gutter: 6mm, ..part.parts.map(render)))
  } else {
    block(above: 10mm, breakable: false, grid(columns: (1fr,) * part.roles.len(), column-gutter: 8mm,
      ..part.roles.map(role => block(width: 100%, stroke: (top: 0.5pt), inset: (top: 1.2mm),
        text(7.5pt, role + ": name, signature and date")))))
  }
}

#let head(sheet) = block(width: 100%, stroke: (bottom: 1pt + colours.primary), inset: (bottom: 2mm), grid(
  columns: (1fr, auto), align: horizon, column-gutter: 4mm,
  {
    show heading: set text(16pt)
    show heading: set block(below: 2.2mm)
    heading(sheet.title)
    text(9.5pt, colours.quiet, sheet.subtitle)
  },
  if sheet.badge != none {
    let colour = colours.at(sheet.badge.at(1))
    box(stroke: 1.2pt + colour, inset: 2.5mm, radius: 1mm, text(if sheet.badge.at(0).len() > 24 { 10pt } else { 14pt }, colour, strong(sheet.badge.at(0))))
  },
))

#let fitted(body, least) = layout(size => {
  // Made wider before it is shrunk, it can only get shorter, so one measure is enough.
  let share = size.height / measure(block(width: size.width, body)).height
  if share >= 1 or share < least { body }
  else { place(scale(share * 100%, origin: top + left, reflow: true, block(width: size.width / share, breakable: false, body))) }
})

#for sheet in pages.sheets {
  let body = { head(sheet); render(sheet.blocks) }
  page(
    paper: pages.paper, margin: (x: 14mm, top: 12mm, bottom: 16mm),
    footer: context text(7pt, colours.quiet, grid(columns: (1fr, auto), column-gutter: 4mm,
      sheet.footer, counter(page).display("1 / 1", both: true))),
    if sheet.one_page { fitted(body, sheet.least_scale) } else { body },
  )
}
