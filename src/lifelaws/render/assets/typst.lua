-- Hand the blocks that the report marks to the functions of report.typ.
local functions = { sheet = "sheet", heading = "table-heading", notes = "notes", plate = "plate" }

function Div(div)
  if div.classes[1] == "chapter" then
    return { pandoc.RawBlock("typst", "#pagebreak(weak: true)") }
  end
  local name = functions[div.classes[1]]
  if name then
    local blocks = pandoc.List({ pandoc.RawBlock("typst", "#" .. name .. "[") })
    blocks:extend(div.content)
    blocks:insert(pandoc.RawBlock("typst", "]"))
    return blocks
  end
end
