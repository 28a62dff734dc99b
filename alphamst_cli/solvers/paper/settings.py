"""SCIP, set up as the paper sets up XPRESS: best first, one thread, no cuts or heuristics of its own."""

from pyscipopt import SCIP_PARAMSETTING, Model

_PARAMETERS = {
    # These reductions assume that SCIP sees every constraint, and ours are lazy.
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "misc/usesymmetry": 0,
    "presolving/maxrestarts": 0,
    "estimation/restarts/restartpolicy": "n",
    # Separate until no cut is violated.
    "separating/maxstallroundsroot": -1,
    "separating/maxstallrounds": -1,
    "nodeselection/bfs/stdpriority": 10_000_000,
    "nodeselection/bfs/minplungedepth": 0,
    "nodeselection/bfs/maxplungedepth": 0,
    "lp/threads": 1,
    "timing/clocktype": 1,  # CPU time
    "misc/catchctrlc": False,  # SCIP would print to stdout; the plugins stop the search instead
}


def new_model(seed: int) -> Model:
    """Include plugins after this: the calls below would switch them off too."""
    model = Model()
    model.hideOutput()
    model.setPresolve(SCIP_PARAMSETTING.OFF)
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.setParams(_PARAMETERS)
    if seed:  # seed 0 keeps the order in which the model is written
        # SCIP's own seed changes nothing here, so the seed also shuffles the variables and the rows.
        model.setParam("randomization/randomseedshift", seed % 2**30)
        model.setParam("randomization/permutationseed", seed)
        model.setParam("randomization/permutevars", True)
    return model
