/* Files of /proc. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

/* The start of a file. It is empty if the file could not be read. */
struct proc_file {
    char text[8192];
};

bool proc_read(const char *path, struct proc_file *file);
bool proc_read_task(pid_t process, pid_t thread, const char *name, struct proc_file *file);
/* What follows the label, or "". */
const char *proc_field(const struct proc_file *file, const char *label);
/* The whole list of a thread's children, to be freed; or NULL. */
char *proc_read_children(pid_t process, pid_t thread);
