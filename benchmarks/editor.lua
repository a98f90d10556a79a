-- How long Neovim takes to show a mistake after it is typed. From the top of the clone, with `lifedsl` on the path:
--   nvim --headless -n -u NONE -c "luafile benchmarks/editor.lua"

local client = vim.lsp.start_client({ name = "lifedsl", cmd = { "lifedsl", "lsp" } })

local function milliseconds_to_show(mistakes, line)
  local started = vim.loop.hrtime()
  vim.api.nvim_buf_set_lines(0, -2, -1, true, { line })
  assert(vim.wait(20000, function() return #vim.diagnostic.get(0) == mistakes end, 1))
  return (vim.loop.hrtime() - started) / 1e6
end

io.write("| spec | median ms | slowest ms |\n|---|---|---|\n")
for _, path in ipairs({ "specs/glider.life", "specs/catalyst.life", "benchmarks/large/parent-100-open.life" }) do
  vim.cmd("edit! " .. path)
  vim.lsp.buf_attach_client(0, client)
  vim.api.nvim_buf_set_lines(0, -1, -1, true, { "" })
  milliseconds_to_show(1, "bord") -- the server has started
  local times = {}
  for turn = 1, 11 do
    milliseconds_to_show(0, "")
    times[turn] = milliseconds_to_show(1, "require count(gen(0)) = 5")
  end
  table.sort(times)
  io.write(string.format("| %s | %.0f | %.0f |\n", path, times[6], times[11]))
end
vim.cmd("quitall!")
