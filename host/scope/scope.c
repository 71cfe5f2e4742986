#include "scope/scope.h"

#include "scope/messages.h"
#include "scope/panels.h"
#include "scope/prompt.h"
#include "scope/screen.h"
#include "util/clock.h"

#include <curses.h>
#include <stdlib.h>
#include <string.h>

#define FRAME_S 0.04
#define LOAD_S 0.3 /* a number that changes faster cannot be read */
#define PAGE_S 4   /* without a keyboard, pages turn by themselves */

enum { ESCAPE = 27, CONTROL_L = 12 };

struct Scope {
    const char *node, *xy;
    char chosen[128]; /* the node of the latest input */
    bool prepared, started;
    Screen* screen;
    Activity activity;
    ScopeInput* input;  /* of the engine that is playing, or NULL */
    ScopeInput* coming; /* of the one that was prepared since, or NULL */
    Painter painter;
    Raster raster;
    Messages messages;
    Prompt prompt;
    int page;
    double started_s, next_frame_s;
    double load, load_sum, load_count, next_load_s;
};

Scope* scope_open(const char* node, const char* xy, Error* error)
{
    Scope* scope = calloc(1, sizeof *scope);
    if (scope || FAIL_MEMORY(error))
        scope->screen = screen_open(error);
    if (!scope || !scope->screen) {
        scope_close(scope);
        return NULL;
    }
    scope->node = node;
    scope->xy = xy;
    scope->painter.unicode = screen_is_unicode(scope->screen);
    return scope;
}

void scope_close(Scope* scope)
{
    if (!scope)
        return;
    screen_close(scope->screen);
    paint_free(&scope->painter);
    input_free(scope->input);
    input_free(scope->coming);
    free(scope);
}

/* After a reload: what was asked for, or the node that was shown, or any. */
static void choose_again(const Scope* scope, const Engine* engine, Choice* choice)
{
    const char* const nodes[] = {scope->node ? scope->node : scope->chosen, scope->chosen, NULL};
    Error ignored;
    for (size_t i = 0; i < BASIN_COUNT(nodes); i++)
        if (choice_make(choice, engine, nodes[i], scope->xy, &ignored) ||
            choice_make(choice, engine, nodes[i], NULL, &ignored))
            return;
}

static bool prepare(void* data, const Engine* engine, Taps* taps, Error* error)
{
    Scope* scope = data;
    Choice choice;
    if (scope->prepared)
        choose_again(scope, engine, &choice);
    else if (!choice_make(&choice, engine, scope->node, scope->xy, error))
        return false;
    input_free(scope->coming);
    scope->coming = input_new(engine, &choice, taps);
    if (!scope->coming)
        return FAIL_MEMORY(error);
    scope->prepared = true;
    snprintf(scope->chosen, sizeof scope->chosen, "%s", choice.node ? choice.node->name : "");
    return true;
}

static void show_coming(void* data)
{
    Scope* scope = data;
    if (scope->input) {
        input_inherit(scope->coming, scope->input);
        if (!input_has_same_neurons(scope->coming, scope->input))
            activity_forget(&scope->activity);
    }
    input_free(scope->input);
    scope->input = scope->coming;
    scope->coming = NULL;
    if (!scope->started)
        scope->started_s = clock_now_s();
    scope->started = true;
    screen_hold(scope->screen);
}

static void show_message(void* data, LogKind kind, const char* line)
{
    (void)kind;
    messages_add(&((Scope*)data)->messages, line, clock_now_s());
}

Observer scope_observer(Scope* scope)
{
    return (Observer){
        .data = scope, .message = show_message, .prepare = prepare, .playing = show_coming};
}

static void draw_status(const Scope* scope, Box row, const ScopeStatus* status)
{
    const Painter* painter = &scope->painter;
    char text[64];
    if (row.width >= 40) {
        const int length = snprintf(text, sizeof text, "xruns %u", status->xruns);
        paint_text_right(painter, box_cut_right(&row, length + 2),
                         status->xruns ? INK_RED : INK_FAINT, text);
    }
    if (row.width >= 44)
        paint_bar(painter, box_cut_right(&row, 12), scope->load, 0.5, 0.8);
    const int length = snprintf(text, sizeof text, " DSP %.1f%% ", 100 * scope->load);
    paint_text(painter, box_cut_right(&row, length), INK_PLAIN, text);
    paint_text(painter, row, INK_STRONG, status->title ? status->title : "");
}

/* The raster is below, and the phase plot to the right of the outputs. On a small screen the
   outputs come first. */
static void draw_panels(Scope* scope, Box box, double now_s)
{
    Painter* painter = &scope->painter;
    const ScopeInput* input = scope->input;
    if (input->sample.tap && box.height >= 10) {
        const int rows =
            input->sample.spiking ? ACTIVITY_NEURONS / DOTS_DOWN : 2 * (int)input->sample.count;
        const int height = 1 + (int)fmin(0.3 * box.height, rows);
        raster_draw(painter, box_cut_bottom(&box, height), input, &scope->activity, &scope->raster);
    }
    if (input->node && box.width >= 50 && box.height >= 6) {
        const int width = (int)fmin(2 * box.height + 3, 0.45 * box.width);
        phase_draw(painter, box_cut_right(&box, width), input);
        box_cut_right(&box, 2);
    } else if (input->node && box.width >= 20 && box.height >= 12) {
        phase_draw(painter, box_cut_bottom(&box, (box.height + 2) / 2), input);
    }
    const bool keyboard = screen_has_keyboard(scope->screen);
    outputs_draw(painter, box, input,
                 keyboard ? scope->page : (int)((now_s - scope->started_s) / PAGE_S));
}

static void follow_load(Scope* scope, double load, double now_s)
{
    scope->load_sum += isfinite(load) ? load : 0;
    scope->load_count++;
    if (now_s >= scope->next_load_s) {
        scope->load = scope->load_sum / scope->load_count;
        scope->load_sum = scope->load_count = 0;
        scope->next_load_s = now_s + LOAD_S;
    }
}

void scope_draw(Scope* scope, const ScopeStatus* status)
{
    if (scope->input)
        activity_drain(&scope->activity, &scope->input->sample, input_drain(scope->input));
    const double now_s = clock_now_s();
    if (!scope->started || now_s < scope->next_frame_s)
        return;
    scope->next_frame_s = now_s + FRAME_S;
    follow_load(scope, status->load, now_s);
    if (!screen_hold(scope->screen) || !screen_keeps_up())
        return;

    Box box = paint_begin(&scope->painter);
    const Box prompt = box_cut_bottom(&box, screen_has_keyboard(scope->screen));
    draw_status(scope, box_cut_top(&box, 1), status);
    messages_draw(&scope->painter, &box, &scope->messages, now_s);
    if (scope->input)
        draw_panels(scope, box, now_s);
    paint_end(prompt_draw(&scope->painter, prompt, &scope->prompt), prompt.y);
}

/* Gives false for the Escape key itself, and otherwise skips a key that curses does not know. */
static bool skip_sequence(void)
{
    const int kind = getch();
    for (int key = 0; (kind == '[' || kind == 'O') && key != ERR && key < '@';)
        key = getch();
    return kind != ERR;
}

const char* scope_read_line(Scope* scope)
{
    if (!scope->started || !screen_has_keyboard(scope->screen) || !screen_hold(scope->screen))
        return NULL;
    for (int key; (key = getch()) != ERR;) {
        scope->next_frame_s = 0;
        scope->page += (key == KEY_NPAGE) - (key == KEY_PPAGE);
        if (key == CONTROL_L)
            clearok(curscr, true);
        if (key == ESCAPE && !skip_sequence())
            messages_clear(&scope->messages);
        const bool overflowed = scope->prompt.overflowed;
        const char* line = prompt_press(&scope->prompt, key);
        if (!line)
            continue;
        /* Lines that are pasted together keep their answers. */
        if (clock_now_s() - scope->messages.latest_s > FRAME_S)
            messages_clear(&scope->messages);
        if (!overflowed)
            return line;
        show_message(scope, LOG_MESSAGE, "that line is too long, and was ignored");
    }
    return NULL;
}
