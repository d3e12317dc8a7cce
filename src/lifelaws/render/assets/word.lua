-- Captions and equation numbers as Word's own fields, so that a list of tables finds them and references
-- follow them; and styles that keep a table on one page.
local names = { table = "Table", figure = "Figure", equation = "Equation" }
local bookmarks = 100000 -- clear of pandoc's own

local function xml(text, ...)
  return pandoc.RawInline("openxml", text:format(...))
end

local function bookmark_name(identifier)
  return "_Ref" .. tonumber(pandoc.utils.sha1(identifier):sub(1, 7), 16)
end

local function field(instruction, shown, style)
  local run = '<w:r>' .. (style or "") .. "%s</w:r>"
  local function mark(kind)
    return run:format('<w:fldChar w:fldCharType="' .. kind .. '"/>')
  end
  return mark("begin") .. run:format('<w:instrText xml:space="preserve"> ' .. instruction .. " </w:instrText>")
    .. mark("separate") .. run:format("<w:t>" .. shown .. "</w:t>") .. mark("end")
end

-- "Table 3" or "(3)", under a bookmark. Numbers within a chapter have a sequence for each chapter.
local function label(div, before, after, style)
  local chapter, count = div.attributes.number:match("^(.-)(%d+)$")
  local sequence = names[div.classes[1]] .. chapter:gsub("%.", "")
  local run = "<w:r>" .. (style or "") .. '<w:t xml:space="preserve">%s</w:t></w:r>'
  bookmarks = bookmarks + 1
  return xml(
    '<w:bookmarkStart w:id="%d" w:name="%s"/>%s%s%s<w:bookmarkEnd w:id="%d"/>',
    bookmarks,
    bookmark_name(div.identifier),
    run:format(before .. chapter),
    field("SEQ " .. sequence .. " \\* ARABIC", count, style),
    after and run:format(after) or "",
    bookmarks
  )
end

local function styled(style, blocks)
  return pandoc.Div(blocks, { ["custom-style"] = style })
end

local function caption(div, block, style)
  local name = label(div, names[div.classes[1]] .. "\u{a0}")
  return styled(style, pandoc.Para(pandoc.Inlines({ name, pandoc.Str("."), pandoc.Space() }) .. block.content[1].content))
end

local function style_cells(rows, style)
  for _, row in ipairs(rows) do
    for _, cell in ipairs(row.cells) do
      -- An empty paragraph would be dropped, and its style with it.
      cell.contents = { styled(style, pandoc.Para(cell.contents[1] and cell.contents[1].content or "\u{a0}")) }
    end
  end
end

-- Word breaks a number that does not fit its column, and the reader's font may be wider than Times.
local WIDER = 1.25
local function roomy(given)
  local widths, total, size = pandoc.List(), 0, tonumber(given.size)
  for width in given.widths:gmatch("%S+") do
    widths:insert(tonumber(width))
    total = total + tonumber(width)
  end
  local stretch = math.min(WIDER + 0.1, 1 / total)
  local fitting = math.floor(size * math.min(1, stretch / WIDER) + 0.25)
  return widths:map(function(width)
    return width * stretch
  end), math.max(fitting, 7)
end

local function sheet(div)
  local blocks, given = pandoc.List({ caption(div, div.content[1], "Table Caption") }), div.attributes
  for i = 2, #div.content do
    local block = div.content[i]
    if block.t == "Table" then
      local widths, size = roomy(given)
      for column, width in ipairs(widths) do
        block.colspecs[column] = { block.colspecs[column][1], width }
      end
      local style = "Cell " .. size
      style_cells(block.head.rows, style .. " Kept")
      style_cells(block.bodies[1].body, given.whole == "true" and style .. " Kept" or style)
      blocks:insert(block)
    else
      blocks:insert(styled("Table Note", block.content))
    end
  end
  if blocks[#blocks].t == "Table" then
    blocks:insert(styled("Table Note", pandoc.Para("\u{a0}")))
  end
  return blocks
end

-- Word centres a formula only if nothing shares its paragraph, so the number has a cell of its own.
local function equation(div)
  local cell = '<w:tc><w:tcPr><w:tcW w:w="%d" w:type="dxa"/><w:vAlign w:val="center"/></w:tcPr>'
  local opening = '<w:tbl><w:tblPr><w:tblW w:w="9180" w:type="dxa"/><w:tblLayout w:type="fixed"/></w:tblPr>'
    .. '<w:tblGrid><w:gridCol w:w="8380"/><w:gridCol w:w="800"/></w:tblGrid><w:tr><w:trPr><w:cantSplit/></w:trPr>'
  return {
    pandoc.RawBlock("openxml", opening .. cell:format(8380)),
    styled("Equation", div.content),
    pandoc.RawBlock("openxml", "</w:tc>" .. cell:format(800)),
    styled("Equation Number", pandoc.Para(label(div, "(", ")"))),
    pandoc.RawBlock("openxml", "</w:tc></w:tr></w:tbl>"),
  }
end

local function Div(div)
  local kind = div.classes[1]
  if kind == "chapter" then
    return pandoc.RawBlock("openxml", '<w:p><w:r><w:br w:type="page"/></w:r></w:p>')
  elseif kind == "table" then
    return sheet(div)
  elseif kind == "figure" then
    div.content[1].content[1].attributes.width = "16cm"
    return { styled("Figure", div.content[1]), caption(div, div.content[2], "Image Caption") }
  elseif kind == "equation" then
    return equation(div)
  elseif kind == "reference" or kind == "standing" then
    div.attributes = { ["custom-style"] = "Bibliography" }
    return div
  end
end

local function Link(link)
  if names[link.attributes.kind] then
    local instruction = "REF " .. bookmark_name(link.target:sub(2)) .. " \\h"
    return pandoc.RawInline("openxml", field(instruction, pandoc.utils.stringify(link)))
  end
end

-- A formula that is only letters, digits and indices becomes text, which takes the size of the type
-- around it. Pandoc's plain HTML knows which these are, and leaves the rest between dollars.
local as_text = {}
local function find_plain_formulas(document)
  local seen, formulas = {}, pandoc.List()
  document:walk({
    Math = function(math)
      if math.mathtype == "InlineMath" and not (seen[math.text] or math.text:find("\\[hb]a[tr]")) then
        seen[math.text] = true
        formulas:insert(pandoc.Para(math))
      end
    end,
  })
  local written = pandoc.read(pandoc.write(pandoc.Pandoc(formulas), "html"), "html").blocks
  for i, block in ipairs(#written == #formulas and written or {}) do
    if not pandoc.utils.stringify(block):find("$", 1, true) then
      as_text[formulas[i].content[1].text] = block.content
    end
  end
end

local function Math(math)
  if math.mathtype == "InlineMath" and as_text[math.text] then
    return as_text[math.text]
  end
  -- LibreOffice cannot read alignment points, and takes \bar for an accent.
  math.text = math.text:gsub("{aligned}", "{gathered}"):gsub("&", "\\text{}"):gsub("\\bar{", "\\overline{")
  return math
end

-- The words that lead into an equation stay on its page.
local function Pandoc(document)
  local blocks = document.blocks
  for i = 1, #blocks - 1 do
    if blocks[i].t == "Para" and blocks[i + 1].t == "Div" and blocks[i + 1].classes[1] == "equation" then
      blocks[i] = styled("Lead", blocks[i])
    end
  end
  return document
end

return { { Pandoc = find_plain_formulas }, { Math = Math, Link = Link, Pandoc = Pandoc }, { Div = Div } }
