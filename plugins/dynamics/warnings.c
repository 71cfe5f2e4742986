/* What a network may have to tell the user, at once or while it plays. */
#include "network.h"

#include "nef/instance.h"

static bool say_now(Nef* nef, const char* message)
{
    const int index = nef_add_warning(nef, "%s", message);
    nef_raise_warning(nef, index);
    return index >= 0;
}

/* A linear system and the exact equations are right for any input, and so is a radius for what only
   adds. Then only a range that the user has stated is worth a word. */
static bool add_range_warning(Network* self, uint32_t port)
{
    const Model* model = self->model;
    const InputRange* range = &model->ranges[port];
    const Parameter* parameter = &model->notation.parameters[port];
    const char* name = self->inputs[port].name;
    if (!input_moves(range)) {
        if (!parameter->ranged || (range->rest >= parameter->low && range->rest <= parameter->high))
            return true;
        const int index =
            nef_add_warning(self->nef, "'%s' is %g, which is outside its range of %g to %g", name,
                            range->rest, parameter->low, parameter->high);
        nef_raise_warning(self->nef, index);
        return index >= 0;
    }
    const bool in_a_delay = model->survey.equations.delays && !range->adds;
    if (!range->stated && !in_a_delay &&
        (!self->circuits[HOME] || self->design.linear || (model->survey.given && range->adds)))
        return true;
    self->range_warnings[port] = nef_add_warning(
        self->nef,
        "'%s' has left the range of %g to %g that the network was built for, so the result may be "
        "wrong; %s%s%s",
        name, range->low, range->high,
        range->constant ? "widen it in the equations, as in " : "widen it with `span`",
        range->constant ? name : "", range->constant ? " = ... in [low, high]" : "");
    return self->range_warnings[port] >= 0;
}

static bool add_all(Network* self)
{
    const Model* model = self->model;
    for (uint32_t i = 0; i < model->notation.warning_count; i++)
        if (!say_now(self->nef, model->notation.warnings[i]))
            return false;
    if (model->doubt && !say_now(self->nef, model->doubt))
        return false;
    for (uint32_t port = 0; port < model->notation.equations.inputs; port++)
        if (!add_range_warning(self, port))
            return false;
    self->stray_warning = nef_add_warning(
        self->nef, "%s",
        self->circuits[HOME]
            ? "the states have left the range that the neurons cover, so the result is wrong from "
              "there on. If the equations really go there, give `radius`; if not, try more "
              "`neurons`"
            : "the equations have come to a place where they have no finite value");
    self->stall_warning = nef_add_warning(
        self->nef,
        "the neurons came to rest where the equations do not, and have started again; try "
        "more `neurons`, or another `seed`");
    self->nef->lag_warning = -1; /* this one can name the limit, and spares a quick approach */
    self->speed_warning = nef_add_warning(
        self->nef, "these equations cannot keep up with a speed above %.4g, so they run too slowly",
        MAX_PACE / self->design.paces[HOME]);
    return self->stray_warning >= 0 && self->stall_warning >= 0 && self->speed_warning >= 0;
}

bool network_add_warnings(Nef* nef, BasinError* error)
{
    nef->error = error;
    const bool ok = add_all(nef_self(nef));
    nef->error = NULL;
    return ok;
}
