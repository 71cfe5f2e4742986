# basin render paper/lecture-eye -d 80 -r 1000 -o eye.csv
#
# So slow a leak is a feedback gain of 0.9986, and it takes many neurons to tell that from 1.
basin: 1
about: "Lecture, section 4: the eye's position is the integral of its velocity, with a leak of 70 s."
nodes:
  eye:
    plugin: dynamics
    equations: "x' = -x/70 + u"
    tau: 0.1
    neurons: 4000
    units: model
    radius: [1]
    u: &input 0.8 * (t > 1) * (t < 2)
outputs:
  u: *input
  eye: eye.x
