-- Word shares a table's width equally unless told otherwise, which would break numbers across lines.
local function needed(cell)
  local text = pandoc.utils.stringify(cell.contents):gsub("\\mathrm", "xx"):gsub("\\%a+", "x"):gsub("[{}^_]", "")
  local width = math.min(pandoc.text.len(text), 11) -- longer cells may wrap, but not inside a word
  for word in text:gmatch("[^ -]+") do
    width = math.max(width, pandoc.text.len(word))
  end
  return width + 4
end

function Table(table)
  local widths, total = {}, 0
  for _, rows in ipairs({ table.head.rows, table.bodies[1].body }) do
    for _, row in ipairs(rows) do
      for i, cell in ipairs(row.cells) do
        widths[i] = math.max(widths[i] or 0, needed(cell))
      end
    end
  end
  for _, width in ipairs(widths) do
    total = total + width
  end
  for i, width in ipairs(widths) do
    table.colspecs[i] = { table.colspecs[i][1], width / math.max(total, 70) }
  end
  return table
end
