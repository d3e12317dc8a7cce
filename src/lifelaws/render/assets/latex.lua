-- Leave numbers and citations to LaTeX, and \input the tables that have files of their own.
local function latex(blocks)
  return (pandoc.write(pandoc.Pandoc(blocks), "latex", { wrap_text = "wrap-none" }):gsub("%s+$", ""))
end

local function raw(text, ...)
  return pandoc.RawBlock("latex", text:format(...))
end

local function Link(link)
  local kind, label = link.attributes.kind, link.target:sub(2)
  if kind == "equation" then
    return pandoc.RawInline("latex", "\\eqref{" .. label .. "}")
  elseif kind then
    return pandoc.RawInline("latex", kind:gsub("^.", string.upper) .. "~\\ref{" .. label .. "}")
  end
end

local function Span(span)
  if span.classes[1] == "number" then
    return {}
  elseif span.classes[1] == "citation" then
    return pandoc.RawInline("latex", ("\\%s{%s}"):format(span.attributes.command, span.attributes.keys))
  end
end

local function Header(header)
  if header.content[1] and header.content[1].t == "Space" then
    header.content:remove(1)
  end
  return header
end

-- One for each page. A longtable would run off a page that also holds a float.
local LINES_PER_PAGE, CHARACTERS_PER_LINE = 42, 105
local function tabulars(grid, shares)
  local widths, columns = pandoc.List(), ""
  for share in shares:gmatch("%S+") do
    widths:insert(tonumber(share))
    local ragged = grid.colspecs[#widths][1] == "AlignLeft" and "raggedright" or "raggedleft"
    columns = columns .. (">{\\%s\\arraybackslash}p{\\dimexpr%s\\linewidth-6pt}"):format(ragged, share)
  end
  local function line(row)
    local cells, height = pandoc.List(), 1
    for i, cell in ipairs(row.cells) do
      cells:insert(latex(cell.contents))
      height = math.max(height, math.ceil(#pandoc.utils.stringify(cell.contents) / widths[i] / CHARACTERS_PER_LINE))
    end
    return table.concat(cells, " & ") .. " \\tabularnewline\n", height
  end
  local head = grid.head.rows[1] and line(grid.head.rows[1]) .. "\\midrule\n" or ""
  local pages, used = pandoc.List({ "" }), 0
  for _, row in ipairs(grid.bodies[1].body) do
    local text, height = line(row)
    if used + height > LINES_PER_PAGE then
      pages[#pages + 1], used = "", 0
    end
    pages[#pages], used = pages[#pages] .. text, used + height
  end
  return pages:map(function(rows)
    return "\\begin{tabular}{" .. columns .. "}\n\\toprule\n" .. head .. rows .. "\\bottomrule\n\\end{tabular}"
  end)
end

local function sheet(div)
  local last = div.content[#div.content]
  local notes = last.t == "Div" and last.classes[1] == "notes" and latex(last.content) or ""
  if div.attributes.source then
    return raw("{\\def\\chapternotes{%s}\n\\input{\\resultsfolder %s.tex}}", notes, div.attributes.source)
  end
  local grid, floats = div.content[2], pandoc.List()
  local size = tonumber(div.attributes.size or 9) < 9 and "scriptsize" or "footnotesize"
  local pages = grid and grid.t == "Table" and tabulars(grid, div.attributes.widths) or { "" }
  for i, page in ipairs(pages) do
    local caption = ("\\caption{%s}\\label{%s}"):format(latex(div.content[1].content), div.identifier)
    floats:insert(raw(
      "\\begin{table}[htbp]\n\\centering\n%s\n\\%s\\setlength{\\tabcolsep}{3pt}\n%s\n"
        .. "\\par\\medskip\\parbox{\\linewidth}{\\footnotesize %s}\n\\end{table}",
      i == 1 and caption or "\\addtocounter{table}{-1}\\caption[]{(continued)}",
      size,
      page,
      i == #pages and notes or ""
    ))
  end
  return floats
end

local function Div(div)
  local kind = div.classes[1]
  if kind == "chapter" then
    return raw("\\clearpage")
  elseif kind == "table" then
    return sheet(div)
  elseif kind == "figure" then
    return raw(
      "\\begin{figure}[htbp]\n\\centering\n\\includegraphics[width=\\linewidth,height=0.8\\textheight,keepaspectratio]"
        .. "{\\resultsfolder %s}\n\\caption{%s}\n\\label{%s}\n\\end{figure}",
      div.content[1].content[1].src,
      latex(div.content[2].content),
      div.identifier
    )
  elseif kind == "equation" then
    return raw("\\begin{equation}\\label{%s}\n%s\n\\end{equation}", div.identifier, div.content[1].content[1].text)
  elseif kind == "reference" then
    return raw("\\bibitem[%s]{%s} %s", div.attributes.label, div.identifier:sub(5), latex(div.content))
  elseif kind == "references" then
    -- In a thesis they join its own bibliography, from the .bib file.
    div.content[1] = raw("\\ifdefined\\chapteralone\n\\clearpage\n\\begin{thebibliography}{99}")
    div.content:insert(raw("\\end{thebibliography}\n\\fi"))
    return div.content
  end
end

-- A displayed equation belongs to the paragraph around it: no blank line before it, nor before "where".
local function Blocks(blocks)
  local function is_equation(block)
    return block.t == "RawBlock" and block.text:find("^\\begin{equation}")
  end
  for i = #blocks, 2, -1 do
    local above, block = blocks[i - 1], blocks[i]
    local continues = block.t == "Para" and pandoc.utils.stringify(block):find("^%l") and is_equation(above)
    if continues or (is_equation(block) and (above.t == "Para" or is_equation(above))) then
      blocks[i - 1] = pandoc.RawBlock("latex", latex({ above }) .. "\n" .. latex({ blocks:remove(i) }))
    end
  end
  return blocks
end

return { { Link = Link }, { Span = Span }, { Header = Header }, { Div = Div }, { Blocks = Blocks } }
