/* Setting a session's values, playing it, and giving its controls to MIDI controllers. */
#include "session/state.h"

#include <stdio.h>
#include <string.h>

static bool send_value(Session* session, int index, double value, Error* error)
{
    return playback_send_event(&session->playback, event_control(0, (uint32_t)index, value), error);
}

bool session_move(Session* session, const char* control, double value, Error* error)
{
    const int index = info_require_control(session_info(session), control, error);
    return index >= 0 && send_value(session, index, value, error);
}

bool session_set(Session* session, const char* name, const char* value, Error* error)
{
    const bool bare = session_patch(session)->bare;
    const int index = info_require_control(session_info(session), name, error);
    const Tree given = {.text = value};
    if (index >= 0 && (!bare || patch_number(&given, name, &(double){0}, error))) {
        PatchControl control = session_info(session)->controls[index];
        return patch_control_put(&control, &given, error) &&
               send_value(session, index, control.value, error);
    }
    if (!bare && !strchr(name, '.'))
        return false;
    char* assignment = NULL;
    if (asprintf(&assignment, "%s=%s", name, value) < 0)
        return FAIL_MEMORY(error);
    reload_ask(session, assignment);
    return true;
}

bool session_set_preset(Session* session, const char* name, Error* error)
{
    const Tree* preset = patch_find_preset(session_patch(session), name, (Place){0}, error);
    for (const Tree* value = preset ? preset->first : NULL; value; value = value->next)
        if (!session_set(session, info_spell_control(session_info(session), value->key),
                         value->text, error))
            return false;
    return preset != NULL;
}

bool session_learn(Session* session, const char* control, Error* error)
{
    const int index = info_require_control(session_info(session), control, error);
    if (index < 0 || !playback_send_event(&session->playback,
                                          event_binding(0, (uint32_t)index, CC_LEARN), error))
        return false;
    snprintf(session->learner, sizeof session->learner, "%s", control);
    playback_settle(&session->playback);
    return true;
}

void controls_report_learning(Session* session)
{
    const Engine* engine = session_engine(session);
    const int index = info_find_control(engine_info(engine), session->learner);
    const int cc = index < 0 ? CC_NONE : engine_control_cc(engine, (uint32_t)index);
    if (cc >= 0)
        log_line(&session->log, LOG_MESSAGE, "%s follows MIDI %s %d", session->learner,
                 cc >= CC_NRPN ? "NRPN" : "controller", patch_knob_number(cc));
    if (cc != CC_LEARN)
        session->learner[0] = '\0';
}

bool session_play_midi(Session* session, BasinMidi message, Error* error)
{
    return playback_send(&session->playback, (Command){.kind = COMMAND_MIDI, .midi = message},
                         error);
}

bool session_impose(Session* session, const char* name, const char* state, Error* error)
{
    const EngineNode* node = engine_find_node(session->playing->engine, name);
    const BasinImpose* table = node ? node_extension(node, BASIN_EXTENSION_IMPOSE) : NULL;
    Command command = {.kind = COMMAND_IMPOSE};
    if (!table || table->neurons > 8 * sizeof command.state.bits || strlen(state) != table->neurons)
        return FAIL(error, "no node '%s' takes a state of %zu neurons", name, strlen(state));
    command.state.impose = table->impose;
    command.state.instance = node->instance;
    memset(command.state.bits, 0, sizeof command.state.bits);
    for (uint32_t i = 0; i < table->neurons; i++)
        command.state.bits[i / 8] |= (uint8_t)((state[i] == 'X') << i % 8);
    return playback_send(&session->playback, command, error);
}
