-- OSRM's profile for a car, narrowed to the truck that the lines before this one describe.
api_version = 4

local car = dofile(profiles .. "/car.lua")
local TOP_SPEED = 85
local HEAVY_KG = 3500
local is_heavy = next(truck) ~= nil and (truck.weight == nil or truck.weight * 1000 > HEAVY_KG)

local function setup()
  local profile = car.setup()
  profile.vehicle_weight = truck.weight and truck.weight * 1000 or profile.vehicle_weight
  profile.vehicle_height = truck.height or profile.vehicle_height
  profile.vehicle_width = truck.width or profile.vehicle_width
  profile.vehicle_length = truck.length or profile.vehicle_length
  if is_heavy then
    profile.vehicle_max_speed = TOP_SPEED
    table.insert(profile.access_tags_hierarchy, 1, "hgv")
    table.insert(profile.restrictions, 1, "hgv")
  end
  return profile
end

local function spares_deliveries(way, key)
  local condition = way:get_value_by_key(key .. ":conditional") or ""
  return condition:match("none%s*@[%s(]*destination") or condition:match("none%s*@[%s(]*delivery")
end

local function close(result, direction, is_open_for_deliveries)
  if is_open_for_deliveries then
    result[direction .. "_restricted"] = true
  else
    result[direction .. "_mode"] = mode.inaccessible
  end
end

-- The car's profile knows no limits for goods vehicles, and none that spare deliveries.
local function limit(keys, parse, size)
  return function(profile, way, result)
    for _, key in ipairs(keys) do
      for _, name in ipairs(is_heavy and { key, key .. ":hgv" } or { key }) do
        for _, direction in ipairs({ "forward", "backward" }) do
          local most = parse(way:get_value_by_key(name .. ":" .. direction) or way:get_value_by_key(name))
          if most and most < profile[size] then
            close(result, direction, spares_deliveries(way, name))
          end
        end
      end
    end
  end
end

WayHandlers.handle_weight = limit({ "maxweight", "maxweightrating" }, Measure.get_max_weight, "vehicle_weight")
WayHandlers.handle_length = limit({ "maxlength" }, Measure.get_max_length, "vehicle_length")

return {
  setup = setup,
  process_way = car.process_way,
  process_node = car.process_node,
  process_turn = car.process_turn,
}
