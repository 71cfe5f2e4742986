-- For scripts/ardour: a stereo track for each bundle, with every control moved.
local passed, failed = 0, 0

local function check(ok, uri, what)
    if ok then
        passed = passed + 1
    else
        failed = failed + 1
        print("FAILED: " .. uri .. " " .. what)
    end
    return ok
end

-- Calls visit(index, descriptor) for each control that the user sees.
local function each_control(insert, visit)
    local plugin, index = insert:to_insert():plugin(0), 0
    for port = 0, plugin:parameter_count() - 1 do
        if plugin:parameter_is_control(port) then
            local _, found = plugin:get_parameter_descriptor(port, ARDOUR.ParameterDescriptor())
            if plugin:parameter_is_input(port) and found[2].label ~= "enabled" then
                visit(index, found[2])
            end
            index = index + 1
        end
    end
end

local function add(uri)
    local insert = ARDOUR.LuaAPI.new_plugin(Session, uri, ARDOUR.PluginType.LV2, "")
    if not check(not insert:isnil(), uri, "does not load") then
        return nil
    end
    local track = Session:new_audio_track(2, 2, nil, 1, uri:sub(11), -1, ARDOUR.TrackMode.Normal, true):front()
    track:set_strict_io(false)
    check(track:add_processor_by_index(insert, 0, nil, true) == 0, uri, "does not fit a stereo track")
    local ports = insert:to_insert():plugin(0):get_info()
    if ports.n_outputs:n_audio() == 2 then
        check(insert:output_streams():n_audio() == 2, uri, "does not stay stereo")
    end
    local values = {}
    each_control(insert, function(index, range)
        values[index] = range.normal == range.lower and range.upper or range.lower
        ARDOUR.LuaAPI.set_processor_param(insert, index, values[index])
    end)
    return {name = track:name(), values = values, stereo = insert:output_streams():n_audio() == 2}
end

AudioEngine:set_backend("None (Dummy)", "", "")
create_session(os.getenv("BASIN_PROJECT"), "project", 48000)
local tracks = {}
for uri in os.getenv("BASIN_URIS"):gmatch("%S+") do
    if uri ~= "urn:basin:chaos-cv" then -- it has CV ports, and comes as chaos-cv-audio too
        tracks[uri] = add(uri)
    end
end
for uri in pairs(tracks) do
    local mono = uri:match("(.*)%-stereo$")
    if mono then
        check((tracks[mono .. "-2x2"] or tracks[uri]).stereo, mono, "has no stereo form")
    end
end
sleep(1)
Session:save_state("", false, false, false, false, false)
close_session()

load_session(os.getenv("BASIN_PROJECT"), "project")
sleep(1)
for uri, track in pairs(tracks) do
    local insert = Session:route_by_name(track.name):nth_plugin(0)
    each_control(insert, function(index, range)
        local value = ARDOUR.LuaAPI.get_processor_param(insert, index)
        check(math.abs(value - track.values[index]) <= 1e-5 * math.abs(value), uri, "has lost " .. range.label)
    end)
end
close_session()
print(passed .. " passed, " .. failed .. " failed")
