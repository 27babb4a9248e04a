"""Networks with shared resources, to draw."""

import itertools
import math

import qnet
from qnet import EXIT, Breakdown, Exponential, Pool, Shifts, Skill, Triangular, Uniform


def department():
    """Patients keep a cubicle, which is then cleaned, and the urgent ones pre-empt a doctor."""
    nurses, doctors = Pool("nurses", 3), Pool("doctors", 3, preempt="resume")
    net = qnet.Network()
    net.add_source("urgent", rate=0.02, priority=0)
    net.add_source("standard", rate=0.06, priority=1)
    net.add_station("triage", service=Triangular(3, 5, 10), channels=nurses)
    net.add_station("cubicle", channels=9, hold_until=["ward bed", "home"], wrap_up=10)
    net.add_station("exam", service=Uniform(10, 30), channels=doctors, discipline="priority")
    net.add_station("lab $5 or $6", service=Uniform(10, 30), channels=math.inf)
    net.add_station("treat", service=Uniform(10, 30), channels=doctors, needs=nurses)
    net.add_station("ward bed", service=Exponential(mean=35))
    net.add_sink("home")
    net.route("urgent", "triage")
    net.route("standard", "triage")
    net.route("triage", "cubicle")
    net.route("cubicle", "exam")
    net.route("exam", {"lab $5 or $6": 0.6, "home": 0.4})
    net.route("lab $5 or $6", "treat")
    net.route("treat", {"ward bed": 0.35, "home": 0.65})
    return net


def call_centre():
    """Two skills, and a cross-trained team that goes home half way."""
    both = Skill(Pool("$both$", Shifts({0: 3, 60: 1})), speed=0.8, after=0.5)
    net = qnet.Network()
    for name, rate, agents in (("sales", 0.8, 4), ("billing", 0.5, 3)):
        net.add_source(f"{name} calls", rate=rate)
        channels = [Pool(f"{name} team", agents), both]
        net.add_station(name, service=Exponential(mean=4), channels=channels, wrap_up=1, patience=5)
        net.route(f"{name} calls", name)
    return net


def conwip_line():
    """Six cards, two products, changeovers, an oven of four places and one repairer."""
    faults = Breakdown(up=Exponential(mean=70), repair=Uniform(5, 12), crew=Pool("fitter", 1))
    operator = Pool("operator", 1)
    net = qnet.Network()
    net.add_station("cards", channels=6, hold_until=EXIT)
    for kind in ("x", "y"):
        net.add_source(kind, rate=0.07)
        net.route(kind, "cards")
    net.add_station("saw", service=Uniform(2, 4), needs=operator, breakdown=faults)
    net.add_station("mill $1$", service=Uniform(3, 6), changeover=3, breakdown=faults)
    net.add_station("oven", service=8, channels=4, units={"x": 3}, capacity=0, when_full="block")
    net.add_station("pack", service=2, needs=operator)
    for before, after in itertools.pairwise(["cards", "saw", "mill $1$", "oven", "pack"]):
        net.route(before, after)
    return net
