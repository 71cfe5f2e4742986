# basin run chaos-cv
#
# Connect x, y and z to the CV inputs of a software modular, or to a DC-coupled interface.
# --connect keeps them from the speakers.
basin: 1
about: Three related control voltages that never repeat, each within -1..1.
category: generator
controls:
  speed: {value: 0.25, min: 0, max: 10, cc: 1, about: about 1.3 swells a second at 1}
  rho: {value: 28, min: 1, max: 300, cc: 74, about: "rests at 10, chaos at 28, cycles at 300"}
  depth: {value: 1, min: 0, max: 1, index: 7, about: how far they swing}
presets:
  drift: {speed: 0.03}
  cycle: {speed: 0.5, rho: 300}
nodes:
  chaos: {plugin: lorenz, speed: speed, rho: rho}
outputs:
  x: depth * chaos.x
  y: depth * chaos.y
  z: depth * chaos.z
cv: [x, y, z]
