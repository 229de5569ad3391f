-- What a user does in Neovim: open a file, read a diagnostic, hover, take the quick fix.
-- Writes what it saw to `seen.json`, and never saves the buffer.

local seen = {}

local function wait_for_diagnostics(count)
  assert(vim.wait(120000, function() return #vim.diagnostic.get(0) == count end, 10), "timed out")
  return vim.diagnostic.get(0)
end

local function drive()
  vim.cmd("edit Main.qs")
  vim.api.nvim_buf_set_lines(0, 3, 4, true, { '    Message("é😀"); CNOT(left, left);' })
  local found = wait_for_diagnostics(1)[1]
  local line = vim.api.nvim_buf_get_lines(0, found.lnum, found.lnum + 1, true)[1]
  seen.code, seen.underlined = found.code, line:sub(found.col + 1, found.end_col)

  vim.api.nvim_win_set_cursor(0, { 1, #"operation P" })
  local here = vim.lsp.util.make_position_params(0, "utf-16")
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/hover", here, 120000))
  seen.hover = answer.result.contents.value

  vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col })
  vim.ui.select = function(actions, _, choose) choose(actions[#actions]) end
  vim.lsp.buf.code_action()
  wait_for_diagnostics(0)
  seen.fixed = vim.api.nvim_buf_get_lines(0, 3, 4, true)[1]
end

local ok, problem = pcall(drive)
seen.problem = not ok and problem or nil
vim.fn.writefile({ vim.json.encode(seen) }, "seen.json")
vim.cmd("qall!")
