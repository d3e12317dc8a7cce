#set document(title: [$title$], date: none)
#set page(paper: "a4", margin: (x: 2.4cm, y: 2.3cm), numbering: "1")
#set text(size: 10.5pt, lang: "en", font: ("New Computer Modern", "DejaVu Sans"))
#set par(justify: true, leading: 0.6em, spacing: 0.95em)
#show heading: set block(above: 1.5em, below: 0.85em, sticky: true)
#show heading: set par(justify: false)
#show heading: set text(hyphenate: false)
#show link: set text(fill: rgb("#0b3c74"))
#set table(inset: (x: 3.5pt, y: 2.8pt), stroke: none)
#set table.hline(stroke: 0.5pt)
// Two hyphens stay two, where the font would join them into a dash.
#show regex("--+"): set text(ligatures: false, features: (tlig: 0), tracking: 0.08em)
#set image(width: 100%)

// A formula that is too wide for the page shrinks to fit it.
#let fitted(it) = layout(room => {
  let width = measure(it).width
  if width <= room.width { block(width: 100%, it) } else {
    scale(room.width / width * 100%, reflow: true, box(width: width, it))
  }
})
#let numbered(number, body) = block(width: 100%, breakable: false, grid(
  columns: (1fr, auto), column-gutter: 0.6em, align: (center + horizon, horizon), body, [(#number)],
))

// Captions arrive as paragraphs of their own, which their numbers are to join.
#let captioned(name, body) = {
  show parbreak: none
  text(9.5pt)[*#name.* #body]
}
#let sheet(number, size, widths, whole, caption, cells, notes) = block(
  width: 100%, breakable: not whole, above: 1.5em, below: 1.5em, {
    block(sticky: true, below: 0.7em, captioned([Table #number], caption))
    if widths.len() > 0 {
      set par(justify: false, leading: 0.45em)
      set text(size, hyphenate: false)
      show table.cell.where(y: 0): set align(bottom)
      set table.cell(breakable: false)
      // A narrow table spreads its columns a little.
      let spare = (100% - widths.sum()) / 100% * 455pt / widths.len() / 2
      set table(inset: (x: calc.min(3.5pt + 0.8 * spare, 8pt), y: 2.8pt))
      align(center, block(stroke: (y: 0.8pt), inset: (y: 1pt), cells))
    }
    set par(spacing: 0.6em, leading: 0.5em)
    block(above: 0.7em, text(8.5pt, notes))
  },
)
#let plate(number, picture, caption) = block(breakable: false, above: 1.4em, below: 1.4em, {
  picture
  block(above: 0.6em, captioned([Figure #number], caption))
})
#let tones = (good: "c4e3cb", fair: "e3f0d3", neutral: "ececec", poor: "fde0b8", bad: "f5bcb4")
#let toned(tone, body) = table.cell(fill: rgb(tones.at(tone)), body)
#let hanging(body) = block(above: 0.8em, below: 0.8em, {
  set par(hanging-indent: 1.5em, spacing: 0.8em)
  body
})

#block(below: 1.4em, par(justify: false, text(17pt, weight: "bold", hyphenate: false)[$title$]))
#block(inset: (x: 1.5em), text(9.5pt, outline(title: none, depth: 1)))

$body$
