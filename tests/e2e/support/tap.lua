-- Gives MAME the debug port, and keeps its output and the screen at the end.
local machine = manager.machine
local text, has_exited, is_saved = {}, false, false

-- A global, so that the tap is not collected.
tap = machine.devices[":maincpu"].spaces["io"]:install_write_tap(0xE8, 0xE9, "debug port",
  function(port, data)
    if port == 0xE9 then text[#text + 1] = string.char(data) else has_exited = true end
  end)

emu.register_frame_done(function()
  local is_over = has_exited or machine.time:as_double() >= tonumber(os.getenv("STOP_AT"))
  if is_saved or not is_over then return end
  is_saved = true
  machine.video:snapshot()
  local file = io.open("debug-port.txt", "wb")
  file:write(table.concat(text))
  file:close()
  machine:exit()
end)
