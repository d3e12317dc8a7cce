-- Hand the numbered parts to the functions of report.typ.
local function raw(text)
  return pandoc.RawBlock("typst", text)
end

-- A call whose arguments in square brackets are these blocks, each as it is or a Div's content.
local function call(opening, arguments, identifier)
  local blocks = pandoc.List({ raw("#" .. opening .. "[") })
  for i, block in ipairs(arguments) do
    if i > 1 then
      blocks:insert(raw("]["))
    end
    blocks:extend(block.t == "Div" and block.content or { block })
  end
  blocks:insert(raw("]" .. (identifier and " <" .. identifier .. ">" or "")))
  return blocks
end

-- Typst shares a full line equally, which would print a long label over the next column.
local function reserve_label_width(grid, widths)
  local total = 0
  for width in widths:gmatch("%S+") do
    total = total + tonumber(width)
  end
  if total > 0.97 then
    local specs = grid.colspecs
    specs[1] = { specs[1][1], tonumber(widths:match("%S+")) }
    grid.colspecs = specs
  end
end

local function sheet(div)
  local parts = { div.content[1], pandoc.Div({}), pandoc.Div({}) }
  for i = 2, #div.content do
    local block = div.content[i]
    if block.t == "Table" then
      block.classes:insert("typst:no-figure")
      reserve_label_width(block, div.attributes.widths or "")
    end
    parts[block.t == "Table" and 2 or 3] = block
  end
  local given = div.attributes
  local widths = (given.widths or ""):gsub("(%S+)", "%1 * 100%%,")
  local opening = ('sheet("%s", %spt, (%s), %s)'):format(given.number, given.size or 9, widths, given.whole or "true")
  return call(opening, parts, div.identifier)
end

local function Div(div)
  local kind = div.classes[1]
  if kind == "chapter" then
    return raw("#pagebreak(weak: true)")
  elseif kind == "table" then
    return sheet(div)
  elseif kind == "figure" then
    return call(('plate("%s")'):format(div.attributes.number), div.content, div.identifier)
  elseif kind == "equation" then
    return call(('numbered("%s")'):format(div.attributes.number), div.content, div.identifier)
  elseif kind == "lead" then
    return call("block(width: 100%, sticky: true)", { div })
  elseif kind == "compact" then
    return call("text(9pt)", { div })
  elseif kind == "standing" then
    return call("hanging", { div })
  elseif kind == "reference" then
    return call("hanging", { div }, div.identifier)
  elseif kind == "references" then
    return div.content
  end
end

local function is_display(block)
  if block.t == "Para" then
    return block.content[1].t == "Math" and block.content[1].mathtype == "DisplayMath"
  end
  return block.t == "Div" and block.classes[1] == "equation"
end

-- The words that lead into an equation stay on its page.
local function Pandoc(document)
  local blocks = document.blocks
  for i = 1, #blocks - 1 do
    if blocks[i].t == "Para" and not is_display(blocks[i]) and is_display(blocks[i + 1]) then
      blocks[i] = pandoc.Div(blocks[i], { class = "lead" })
    end
  end
  return document
end

local function Span(span)
  if span.classes[1] == "tone" then
    local opening = pandoc.RawInline("typst", '#toned("' .. span.classes[2] .. '")[')
    return pandoc.Inlines({ opening }) .. span.content .. { pandoc.RawInline("typst", "]") }
  end
end

-- "x > 0" is not broken over two lines. Measuring a formula is slow, so only long ones are fitted.
local function Math(math)
  if math.mathtype == "DisplayMath" and #math.text > 100 then
    return { pandoc.RawInline("typst", "#fitted["), math, pandoc.RawInline("typst", "];") }
  elseif math.mathtype == "InlineMath" and #math.text < 24 and math.text:find("[<=>]") then
    return { pandoc.RawInline("typst", "#box["), math, pandoc.RawInline("typst", "];") }
  end
end

local function Header(header)
  if header.content[1] and header.content[1].t == "Span" then
    header.content:insert(2, pandoc.RawInline("typst", "#h(0.5em)"))
  end
  return header
end

return { { Pandoc = Pandoc }, { Span = Span, Math = Math, Header = Header, Div = Div } }
