#set document(title: [$title$], date: none)
#set page(paper: "a4", margin: (x: 2.3cm, y: 2.2cm), numbering: "1")
#set text(size: 10pt, lang: "en", font: ("Libertinus Serif", "DejaVu Sans"))
#set par(justify: true)
#show heading: set block(above: 1.4em, below: 0.8em)
#show figure: set block(breakable: true)
#set table(inset: (x: 4pt, y: 2.6pt), stroke: none)
#set table.hline(stroke: 0.5pt)
#set image(width: 100%)

// What is too wide for the page shrinks to fit it.
#show math.equation.where(block: true): it => layout(room => {
  let width = measure(it).width
  if width <= room.width { it } else { scale(room.width / width * 100%, reflow: true, box(width: width, it)) }
})
#let sheet(body) = layout(room => {
  set par(justify: false)
  show table: it => block(stroke: (y: 0.8pt), inset: (y: 1pt), it)
  let width = measure(text(8.5pt, body)).width
  let sized = text(calc.max(6.8pt, 8.5pt * calc.min(1, 0.97 * room.width / width)), body)
  block(width: 100%, breakable: measure(sized, width: room.width).height > 9cm, sized)
})
#let table-heading(body) = block(sticky: true, above: 1.5em, below: 0.7em, text(9pt, body))
#let notes(body) = block(breakable: false, above: 0.8em, below: 1.5em, {
  set list(marker: none, body-indent: 0pt)
  text(8pt, body)
})
#let plate(body) = block(breakable: false, above: 1.5em, below: 1.5em, text(9pt, body))

#text(17pt, weight: "bold")[$title$]

$body$
