/* Every network in each of its circuits, small, with its inputs on the move. */
#ifndef BASIN_TESTS_VARIANTS_H
#define BASIN_TESTS_VARIANTS_H

#include "play.h"

#define SWEEP "in=sin(900*t)|cutoff=500*2^sin(70*t) + 3000*(t>0.03)|resonance=9*t"

static const Job variants[] = {
    {"filter", SWEEP, .out = "out,band"},
    {"filter", SWEEP "|poles=2|noise=0.01", .out = "out,high"},
    {"filter", SWEEP "|circuit=joint|neurons=50|noise=0.1", .out = "out,band"},
    {"oscillator", "rate=300*sin(90*t)|reset=sin(200*t)", .out = "x,phase"},
    {"oscillator", "circuit=joint|neurons=50|speed=200*t|model=rate", .out = "y"},
    {"filter", SWEEP "|circuit=staged|neurons=50", .out = "out"},
    {"integrator", "in=30*sin(70*t)|leak=900*t-10|reset=t>0.07|speed=9|neurons=40", .out = "out"},
    {"integrator", "in=30*sin(70*t)|leak=900*t-10|circuit=joint|neurons=40", .out = "out"},
    {"decision", "coherence=100*sin(70*t)|gate=sin(200*t)|reset=t>0.07|speed=3", .out = "a,b"},
    {"dynamics", "u=sin(900*t)|neurons=70|noise=0.1|speed=100|check=off", .out = "x,y"},
    {"lamprey", "spiking=19,44|neurons=30|noise=0.1|rate=40*sin(50*t)|reset=t>0.07",
     .out = "t2,t4"},
    {"memory", "neurons=60|noise=0.1|speed=20|gate=sin(200*t)|target=sin(70*t)|level=9*t",
     .out = "position,height"},
    {"ring",
     "neurons=50|noise=0.1|range=3|speed=20|velocity=4*sin(90*t)|gate=sin(200*t)|target=9*t",
     .out = "angle,y"},
    {"population", "in=sin(90*t)|neurons=40|noise=0.1|speed=30|inhibit=t>0.08", .out = "out"},
    {"population",
     "inputs=a,b|a=sin(90*t)|b=9*t|decode=p=a*b;q=a|learn=p|p_error=sin(70*t)|neurons=40|speed=9|"
     "radius=2",
     .out = "p,q"},
    {"lorenz", "neurons=70|noise=0.1|rho=30+900*t|speed=100", .out = "x,z"},
    {"hopfield", "gate=sin(300*t)|cue=40*t|corrupt=0.3|speed=100|pitch=200+9000*t",
     .out = "out,energy"},
    {"hopfield", "update=continuous|rule=storkey|noise=1|scramble=sin(200*t)|speed=200",
     .out = "out,overlap"},
    {"autapse", "in=3*sin(90*t)-3|noise=9|speed=100|reset=t>0.07", .out = "out"},
    {"pair", "in=9*sin(90*t)-9|w1=9*t|noise=9|speed=100", .out = "x,y"},
    {"ratering", "noise=20|speed=20|gate=sin(200*t)|target=9*t", .out = "x,angle"},
    {"eye", "noise=3|speed=9|saccade=9*sin(200*t)|kick=t>0.05|detune=-t", .out = "angle,left"},
};

#endif
