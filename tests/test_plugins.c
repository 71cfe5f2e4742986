/* What the ABI asks of every plugin. */
#include "support/variants.h"

static Job briefly(Job job, size_t block)
{
    job.seconds = 0.1;
    job.block = block;
    return job;
}

TEST(the_block_size_changes_no_bit)
{
    for (size_t i = 0; i < COUNT(variants); i++) {
        const Sound single = play(briefly(variants[i], 1));
        assert_above(deviation(single.channel[0]), 1e-4);
        assert_true(sound_equal(single, play(briefly(variants[i], 7))));
        assert_true(sound_equal(single, play(briefly(variants[i], 4096))));
    }
}

TEST(another_seed_gives_other_samples)
{
    for (size_t i = 0; i < COUNT(variants); i++) {
        Job other = briefly(variants[i], 0);
        other.seed = 2;
        assert_false(sound_equal(play(briefly(variants[i], 0)), play(other)));
    }
}

TEST(a_reset_returns_to_the_start)
{
    for (size_t i = 0; i < COUNT(variants); i++) {
        const Job job = briefly(variants[i], 0);
        Built built = build(job);
        const Sound first = run_for(&built, job);
        engine_reset(built.engine);
        assert_true(sound_equal(first, run_for(&built, job)));
        unbuild(&built);
    }
}

TEST(a_copy_of_the_state_carries_on_as_the_original_does)
{
    for (size_t i = 0; i < COUNT(variants); i++) {
        const Job job = briefly(variants[i], 0);
        Built original = build(job), copy = build(job);
        run_for(&original, job);
        run_for(&copy, job); /* so that its `t` agrees */
        const EngineNode* node = engine_node(copy.engine, 0);
        node->plugin->reset(node->instance);
        node->plugin->copy_state(node->instance, engine_node(original.engine, 0)->instance);
        assert_true(sound_equal(run_for(&original, job), run_for(&copy, job)));
        unbuild(&original);
        unbuild(&copy);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_block_size_changes_no_bit),
        cmocka_unit_test(another_seed_gives_other_samples),
        cmocka_unit_test(a_reset_returns_to_the_start),
        cmocka_unit_test(a_copy_of_the_state_carries_on_as_the_original_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
