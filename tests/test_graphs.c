/* Random graphs give the same bytes, however the work is cut up. */
#include "support/dice.h"
#include "support/play.h"

#include "offline/pipeline.h"

enum { GRAPHS = 4, FRAMES = 9000, MAX_NODES = 7, EVENTS = 30 };

typedef struct Kind {
    const char *plugin, *inputs[3], *outputs[2];
} Kind;

static const Kind kinds[] = {
    {"probe", {"in"}, {"out", "out"}},
    {"counter, step: 0.001", {NULL}, {"out", "out"}},
    {"filter, neurons: 32", {"in", "cutoff"}, {"out", "band"}},
    {"filter, neurons: 32, poles: 2, noise: 0.01", {"in", "cutoff", "resonance"}, {"high", "out"}},
    {"oscillator, neurons: 32", {"rate", "reset", "speed"}, {"x", "phase"}},
    {"integrator, neurons: 20", {"in", "leak", "reset"}, {"out", "out"}},
    {"lorenz, neurons: 24", {"rho", "speed"}, {"x", "z"}},
    {"ring, neurons: 24", {"velocity", "target", "gate"}, {"angle", "y"}},
    {"hopfield, neurons: 16", {"cue", "gate", "pitch"}, {"out", "match"}},
    {"pair", {"in", "noise", "speed"}, {"x", "y"}},
    {"eye", {"in", "saccade", "kick"}, {"angle", "left"}},
};

typedef struct RandomPatch {
    NefRandom dice;
    unsigned count;
    const Kind* nodes[MAX_NODES];
} RandomPatch;

static const char* draw_output(RandomPatch* graph, unsigned node)
{
    return text("n%u.%s", node, PICK(&graph->dice, graph->nodes[node]->outputs));
}

/* Any node may read any other, so there are cycles. Some values are NaN or infinite. */
static const char* draw_expression(RandomPatch* graph, int depth) /* NOLINT(misc-no-recursion) */
{
    static const char* const leaves[] = {
        "in",  "in", "slow", "sharp", "t",         "sin(300*t)", "0",
        "0.7", "40", "beat", "bpm",   "midi.note", "midi.gate",  "midi.bend",
    };
    static const char* const functions[] = {"sin", "tanh", "floor", "log", "exp", "900*", "-"};
    static const char* const operators[] = {"+", "-", "*", "*", "/", "%", "^", ">"};
    NefRandom* dice = &graph->dice;
    const unsigned form = roll(dice, depth ? 5 : 2);
    if (form < 2)
        return form ? PICK(dice, leaves) : draw_output(graph, roll(dice, graph->count));
    const char* first = draw_expression(graph, depth - 1);
    if (form == 2)
        return text("(%s(%s))", PICK(dice, functions), first);
    const char* second = draw_expression(graph, depth - 1);
    return text("(%s %s %s)", first, PICK(dice, operators), second);
}

static Job draw_job(unsigned seed, size_t subject)
{
    static const double rates[] = {22050, 44100, 96000};
    RandomPatch graph = {dice_for(seed, subject)};
    graph.count = 1 + roll(&graph.dice, MAX_NODES);
    for (unsigned n = 0; n < graph.count; n++)
        graph.nodes[n] = &PICK(&graph.dice, kinds);
    const char* patch = "basin: 1\ninputs: [in]\ncontrols:\n"
                        "  slow: {value: 1, min: -3, max: 3, cc: 1, glide: 0.01}\n"
                        "  sharp: {value: 0.2, cc: 2, glide: 0}\nnodes:\n";
    const char* sum = "0";
    for (unsigned n = 0; n < graph.count; n++) {
        const Kind* kind = graph.nodes[n];
        patch = text("%s  n%u: {plugin: %s", patch, n, kind->plugin);
        for (size_t i = 0; i < COUNT(kind->inputs) && kind->inputs[i]; i++)
            if (roll(&graph.dice, 4))
                patch = text("%s, %s: '%s'", patch, kind->inputs[i], draw_expression(&graph, 2));
        patch = text("%s}\n", patch);
        sum = text("%s + sin(%s)", sum, draw_output(&graph, n));
    }
    patch =
        text("%soutputs:\n  all: %s + slow\n  one: '%s'\n", patch, sum, draw_expression(&graph, 2));
    const unsigned channels = 1 + roll(&graph.dice, 3);
    const double rate = PICK(&graph.dice, rates);
    Sound* input = lasting(1, sizeof *input);
    *input = white_noise(channels, 1, FRAMES / rate, rate);
    return (Job){patch, .input = input, .seed = seed};
}

static void act(Engine* engine, NefRandom* dice)
{
    static const uint8_t statuses[] = {0x80, 0x90, 0x90, 0xb0, 0xe0};
    const unsigned what = roll(dice, 5), index = roll(dice, 2);
    const uint8_t status = PICK(dice, statuses), value = (uint8_t)roll(dice, 128);
    if (what == 0)
        apply(engine, event_transport(0, (TransportPosition){60 + value, value / 50.0, 0, index}));
    else if (what == 1)
        apply(engine, event_control(0, index, value / 16.0 - 4));
    else
        apply(engine, event_midi(0, (uint8_t[]){status, (uint8_t)(1 + index), value}, 3));
}

/* The same events at the same frames, in blocks of up to `block` frames; or with 0, of any size. */
static Sound perform(Job job, size_t block, unsigned events)
{
    NefRandom score = dice_for(job.seed, GRAPHS), cuts = dice_for(job.seed, GRAPHS + 1);
    Built built = build(job);
    const size_t frames = job.input->channel[0].frames;
    const Sound sound = sound_new(engine_info(built.engine)->output_count, frames, 1);
    size_t next = events ? roll(&score, 2 * FRAMES / events) : frames;
    for (size_t done = 0, length = 0; done < frames; done += length) {
        for (; next == done; next += roll(&score, 2 * FRAMES / EVENTS))
            act(built.engine, &score);
        length = block ? block : 1 + roll(&cuts, 600);
        length = (size_t)fmin((double)length, fmin((double)next, (double)frames) - (double)done);
        const float* inputs[MAX_CHANNELS] = {0};
        float* outputs[MAX_CHANNELS] = {0};
        for (unsigned i = 0; i < job.input->channels; i++)
            inputs[i] = job.input->channel[i].samples + done;
        for (unsigned i = 0; i < sound.channels; i++)
            outputs[i] = sound.channel[i].samples + done;
        engine_run(built.engine, inputs, outputs, length);
    }
    unbuild(&built);
    return sound;
}

typedef struct Stream {
    Sound input, output;
    size_t read, written;
} Stream;

static bool read_chunk(void* data, float* const* inputs, size_t* frames, Error* error)
{
    (void)error;
    Stream* stream = data;
    const size_t left = stream->input.channel[0].frames - stream->read;
    *frames = *frames < left ? *frames : left;
    for (unsigned i = 0; i < stream->input.channels; i++)
        memcpy(inputs[i], stream->input.channel[i].samples + stream->read, *frames * sizeof(float));
    stream->read += *frames;
    return true;
}

static bool write_chunk(void* data, float* const* outputs, size_t frames, Error* error)
{
    (void)error;
    Stream* stream = data;
    for (unsigned i = 0; i < stream->output.channels; i++)
        memcpy(stream->output.channel[i].samples + stream->written, outputs[i],
               frames * sizeof(float));
    stream->written += frames;
    return true;
}

static Sound render(Job job, uint32_t block, uint32_t jobs)
{
    Built built = build(job);
    Stream stream = {*job.input, sound_new(engine_info(built.engine)->output_count,
                                           job.input->channel[0].frames, 1)};
    require(pipeline_run(built.engine, &(Pipeline){block, jobs, read_chunk, write_chunk, &stream},
                         &built.error));
    unbuild(&built);
    return stream.output;
}

static void expect_same(Sound expected, Sound sound, Job job, const char* how)
{
    if (!sound_equal(expected, sound))
        check_failed(__FILE__, __LINE__, "seed %u differs with %s:\n%s", job.seed, how, job.target);
}

TEST(a_played_graph_gives_the_same_bytes_at_any_block_size)
{
    static const size_t blocks[] = {7, 64, 4096, 0};
    EACH_SEED
        for (size_t g = 0; g < GRAPHS; g++) {
            Job job = draw_job(seed, g);
            const Sound single = perform(job, 1, EVENTS);
            assert_false(sound_equal(single, perform(job, 256, 0)));
            for (size_t k = 0; k < COUNT(blocks); k++) {
                job.live = k % 2;
                expect_same(single, perform(job, blocks[k], EVENTS), job,
                            text("block %zu", blocks[k]));
            }
        }
}

TEST(a_graph_gives_the_same_bytes_with_any_number_of_jobs)
{
    EACH_SEED
        for (size_t g = 0; g < GRAPHS; g++) {
            const Job job = draw_job(seed, g);
            const Sound plain = perform(job, 256, 0);
            expect_same(plain, render(job, 256, 1), job, "1 job");
            expect_same(plain, render(job, 7, 2), job, "2 jobs");
            expect_same(plain, render(job, 4096, 5), job, "5 jobs");
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_played_graph_gives_the_same_bytes_at_any_block_size),
        cmocka_unit_test(a_graph_gives_the_same_bytes_with_any_number_of_jobs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
