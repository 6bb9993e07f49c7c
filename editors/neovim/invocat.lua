local filetypes = { inv = "invocat", rules = "invocat-rules", multiverse = "multiverse" }
local client ---@type integer?

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = { "*.inv", "*.rules", "*.multiverse" },
  callback = function(event)
    vim.bo.filetype = filetypes[vim.fn.fnamemodify(event.file, ":e")]
    vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
    local server = { name = "invocat", cmd = { "invocat", "lsp" }, root_dir = vim.fn.getcwd() }
    client = vim.lsp.start and vim.lsp.start(server) or client or vim.lsp.start_client(server)
    vim.lsp.buf_attach_client(event.buf, client)
    local keys = { K = "hover", gd = "definition", grr = "references", grn = "rename", gra = "code_action" }
    for key, action in pairs(keys) do
      vim.keymap.set("n", key, vim.lsp.buf[action], { buffer = event.buf })
    end
    if vim.fn.has("nvim-0.10") == 1 then vim.lsp.inlay_hint.enable(true, { bufnr = event.buf }) end
    if vim.fn.has("nvim-0.9") == 1 then vim.cmd("hi default link @lsp.type.unresolvedReference Error") end
  end,
})
