/* Reading steps. Each step_read_ function is that of a row in step_keys; its field is the builder.
 */
#pragma once

#include "sim/scenario/reader/reader.h"

/* Where the steps that one item of a list makes are put. */
struct step_builder {
    struct step_list *list; /* has room for a step for each key or item of the value */
    struct location where;
    const char *keyword, *text;
    bool is_sentence;
};

/* A new step at the end of the list, with its place and text filled in. */
struct step *step_add(struct step_builder *builder, enum step_kind kind);

/* Fills a struct step_list. */
bool steps_read(struct reader *reader, const struct node *node, void *field);

enum { SENTENCE_VERB_COUNT = 4 };
extern const char *const sentence_verbs[SENTENCE_VERB_COUNT];
/* "Discharge at 1C until 3 V" as the value of the step that it stands for, whose key it has. */
bool sentence_to_step(struct reader *reader, const struct node *sentence, struct node *value);

/* load_steps.c */
extern const struct key_table discharge_keys, charge_keys, hold_keys, pause_keys, profile_keys;
bool step_read_discharge(struct reader *reader, const struct node *node, void *builder);
bool step_read_charge(struct reader *reader, const struct node *node, void *builder);
bool step_read_hold(struct reader *reader, const struct node *node, void *builder);
bool step_read_rest(struct reader *reader, const struct node *node, void *builder);
bool step_read_wait(struct reader *reader, const struct node *node, void *builder);
bool step_read_profile(struct reader *reader, const struct node *node, void *builder);

/* bus_steps.c */
extern const struct key_table read_keys, write_keys, control_keys, flashstream_keys, i2c_keys,
    hdq_step_keys;
bool step_read_read(struct reader *reader, const struct node *node, void *builder);
bool step_read_write(struct reader *reader, const struct node *node, void *builder);
bool step_read_control(struct reader *reader, const struct node *node, void *builder);
bool step_read_configure(struct reader *reader, const struct node *node, void *builder);
bool step_read_flashstream(struct reader *reader, const struct node *node, void *builder);
bool step_read_i2c(struct reader *reader, const struct node *node, void *builder);
bool step_read_hdq(struct reader *reader, const struct node *node, void *builder);

/* bench_steps.c */
extern const struct key_table set_keys, battery_keys;
bool step_read_set(struct reader *reader, const struct node *node, void *builder);
bool step_read_pin(struct reader *reader, const struct node *node, void *builder);
bool step_read_battery(struct reader *reader, const struct node *node, void *builder);

/* devices.c */
extern const struct key_table device_step_keys;
bool step_read_device(struct reader *reader, const struct node *node, void *builder);

/* fault_step.c */
extern const struct key_table fault_keys;
bool step_read_fault(struct reader *reader, const struct node *node, void *builder);

/* saved_state.c */
bool step_read_save(struct reader *reader, const struct node *node, void *builder);
