-- Opens a model, breaks an assertion and mends it, without saving. Prints what the editor shows at each point.
local client = vim.lsp.start_client({ name = "steplocal", cmd = { vim.env.NODE, vim.env.CLI, "lsp", "--stdio" }, flags = { debounce_text_changes = 0 } })
vim.cmd("edit " .. vim.fn.fnameescape(vim.env.MODEL))
vim.bo.filetype = "typescript"
vim.lsp.buf_attach_client(0, client)

local function await(condition)
  assert(vim.wait(120000, condition, 50), "the server is silent")
end

local function errors()
  return vim.tbl_map(function(it)
    return { code = it.code, text = vim.api.nvim_buf_get_lines(0, it.lnum, it.lnum + 1, true)[1]:sub(it.col + 1, it.end_col) }
  end, vim.diagnostic.get(0))
end

local function hover()
  vim.fn.search("R2: if")
  local answers = vim.lsp.buf_request_sync(0, "textDocument/hover", vim.lsp.util.make_position_params(), 60000) or {}
  return answers[client] and answers[client].result and answers[client].result.contents.value
end

local seen = {}
await(function() return vim.lsp.get_client_by_id(client).initialized end)
await(function() return (hover() or ""):find("✓ R2") ~= nil end)
seen.opened = #errors()
vim.cmd([[%s/val === mem\[addr\]));/val !== mem[addr]));/]])
await(function() return #errors() > 0 end)
seen.broken = errors()
vim.cmd("undo")
await(function() return #errors() == 0 end)
seen.mended = hover()
io.stdout:write(vim.fn.json_encode(seen))
