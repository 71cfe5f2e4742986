/* Bumps are tabled at evenly spaced positions, and blended in between. Reading solves for the
   blend, so that it undoes writing exactly and the ideal network does not drift. */
#include <basin/bump.h>

enum {
    INTERVALS = 256,
    STRIDE = 8, /* of the first, coarse search */
    COARSE = INTERVALS / STRIDE + 1,
    FINE = 2 * STRIDE + 1,
    COLUMNS = COARSE + INTERVALS + FINE,
    LOAD_STEPS = 12,
};

/* The share of the way to the target that a step of loading goes. */
#define LOAD_SHARE 0.5

typedef struct Load {
    uint32_t steps_left;
    NefBump aim, last_target;
} Load;

struct NefBumps {
    NefBumpSpec spec;
    double interval;
    double rows[INTERVALS + 1][NEF_BUMP_MAX_COEFFICIENTS];
    double per_length[INTERVALS + 1];
    /* For searching many rows at once: the coarse ones, then all from -STRIDE on, each a column.
       The last line is their `per_length`. */
    double columns[NEF_BUMP_MAX_COEFFICIENTS + 1][COLUMNS];
    Load* load;
};

static double dot(const NefBumps* self, const double* a, const double* b)
{
    double sum = 0;
    for (uint32_t m = 0; m < self->spec.coefficients; m++)
        sum += a[m] * b[m];
    return sum;
}

static double clamp(double value, double low, double high)
{
    return value > high ? high : value > low ? value : low;
}

/* Beyond either end, a ring goes on and a line stops. */
static int row_at(const NefBumps* self, int index)
{
    return self->spec.cyclic ? (index + INTERVALS) % INTERVALS : (int)clamp(index, 0, INTERVALS);
}

NefBumps* nef_bumps(Nef* nef, const NefBumpSpec* spec)
{
    if (spec->coefficients < 2 || spec->coefficients > NEF_BUMP_MAX_COEFFICIENTS) {
        nef_fail(nef, NULL, "a bump has from 2 to %d coefficients", NEF_BUMP_MAX_COEFFICIENTS);
        return NULL;
    }
    NefBumps* self = nef_memory(nef, 1, sizeof *self);
    if (!self)
        return NULL;
    self->spec = *spec;
    self->interval = (spec->most.position - spec->least.position) / INTERVALS;
    for (int i = 0; i <= INTERVALS; i++) {
        spec->shape(spec->context, spec->least.position + i * self->interval, self->rows[i]);
        self->per_length[i] = 1 / sqrt(dot(self, self->rows[i], self->rows[i]));
    }
    for (int i = 0; i < COLUMNS; i++) {
        const int row = row_at(self, i < COARSE ? i * STRIDE : i - COARSE - STRIDE);
        for (uint32_t m = 0; m < spec->coefficients; m++)
            self->columns[m][i] = self->rows[row][m];
        self->columns[spec->coefficients][i] = self->per_length[row];
    }
    self->load = nef_state(nef, 1, sizeof(Load));
    return self->load ? self : NULL;
}

void nef_bump_write(const NefBumps* self, NefBump bump, double* x)
{
    double place = (bump.position - self->spec.least.position) / self->interval;
    if (self->spec.cyclic)
        place -= INTERVALS * floor(place / INTERVALS);
    place = clamp(place, 0, INTERVALS);
    const int row = place < INTERVALS ? (int)place : INTERVALS - 1;
    const double *a = self->rows[row], *b = self->rows[row + 1];
    for (uint32_t m = 0; m < self->spec.coefficients; m++)
        x[m] = bump.height * (a[m] + (place - row) * (b[m] - a[m]));
}

static double likeness(const NefBumps* self, int index, const double* x)
{
    const int row = row_at(self, index);
    return dot(self, self->rows[row], x) * self->per_length[row];
}

/* Counted from `first`. */
__attribute__((always_inline)) static inline int best_column(const NefBumps* self, const double* x,
                                                             int first, int count)
{
    double sums[COARSE], most = -HUGE_VAL;
    for (int i = 0; i < count; i++)
        sums[i] = self->columns[0][first + i] * x[0];
    for (uint32_t m = 1; m < self->spec.coefficients; m++)
        for (int i = 0; i < count; i++)
            sums[i] += self->columns[m][first + i] * x[m];
    int best = 0;
    for (int i = 0; i < count; i++) {
        const double value = sums[i] * self->columns[self->spec.coefficients][first + i];
        best = value > most ? i : best;
        most = value > most ? value : most;
    }
    return best;
}

NefBump nef_bump_read(const NefBumps* self, const double* x)
{
    int row = row_at(self, STRIDE * best_column(self, x, 0, COARSE));
    row = row_at(self, row - STRIDE + best_column(self, x, COARSE + row, FINE));
    if (row == INTERVALS || likeness(self, row - 1, x) > likeness(self, row + 1, x))
        row = row_at(self, row - 1);

    /* Least squares for x = p a + q b. */
    const double *a = self->rows[row], *b = self->rows[row + 1];
    const double aa = dot(self, a, a), ab = dot(self, a, b), bb = dot(self, b, b);
    const double ax = dot(self, a, x), bx = dot(self, b, x);
    const double p = ax * bb - bx * ab, q = bx * aa - ax * ab;
    const double t = p + q > 0 ? clamp(q / (p + q), 0, 1) : 0, s = 1 - t;
    return (NefBump){.position = self->spec.least.position + (row + t) * self->interval,
                     .height = (s * ax + t * bx) / (s * s * aa + 2 * s * t * ab + t * t * bb)};
}

void nef_bump_clean(const NefBumps* self, const double* x, double* clean)
{
    NefBump bump = nef_bump_read(self, x);
    bump.height = clamp(bump.height, self->spec.least.height, self->spec.most.height);
    nef_bump_write(self, bump, clean);
}

void nef_bump_sample(const NefBumps* self, NefRandom* random, double deviation, double* x)
{
    const NefBumpSpec* spec = &self->spec;
    const double position = nef_uniform(random, spec->least.position, spec->most.position);
    const double height = nef_uniform(random, spec->least.height, spec->most.height);
    nef_bump_write(self, (NefBump){.position = position, .height = height}, x);
    for (uint32_t m = 0; m < spec->coefficients; m++)
        x[m] += deviation * nef_normal(random);
}

/* A target often changes just as the gate does, which spoils the step that either edge falls in.
   So the step after a rise counts even if the gate is low again, and a later one counts only once
   the gate has outlasted it. */
void nef_bump_load(const NefBumps* self, const NefStep* step, uint32_t gate, NefBump target,
                   double* x)
{
    Load* load = self->load;
    const bool high = step->in[gate] > 0.5;
    if (step->edges[gate])
        load->steps_left = LOAD_STEPS;
    if (load->steps_left >= LOAD_STEPS - 1)
        load->aim = target;
    else if (high)
        load->aim = load->last_target;
    load->last_target = target;
    if (!high && !load->steps_left)
        return;

    load->steps_left -= load->steps_left > 0;
    double aim[NEF_BUMP_MAX_COEFFICIENTS];
    nef_bump_write(self, load->aim, aim);
    for (uint32_t m = 0; m < self->spec.coefficients; m++)
        x[m] += LOAD_SHARE * (aim[m] - x[m]);
}

bool nef_bump_is_loading(const NefBumps* self)
{
    return self->load->steps_left > 0;
}
