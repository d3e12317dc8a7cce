-- Put the numbers on tables, figures and equations, and let a wide table scroll.
local names = { table = "Table", figure = "Figure" }

function Div(div)
  local kind, number = div.classes[1], div.attributes.number
  if not number then
    div.attributes = {}
    return div
  end
  local size = div.attributes.size
  div.attributes = {}
  if kind == "equation" then
    div.content:insert(pandoc.Plain("(" .. number .. ")"))
  end
  for i, block in ipairs(div.content) do
    if block.t == "Table" then
      div.content[i] = pandoc.Div(block, { class = "sheet size" .. size })
    elseif block.t == "Div" and block.classes[1] == "caption" then
      local label = pandoc.Strong(names[kind] .. " " .. number .. ".")
      block.content[1].content = pandoc.Inlines({ label, pandoc.Space() }) .. block.content[1].content
    end
  end
  return div
end
