#include "sim/cosim/exec/proc.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool proc_read(const char *path, struct proc_file *file)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t size = -1;
    if (descriptor >= 0) {
        size = read(descriptor, file->text, sizeof file->text - 1);
        close(descriptor);
    }
    file->text[size < 0 ? 0 : size] = '\0';
    return size >= 0;
}

bool proc_read_task(pid_t process, pid_t thread, const char *name, struct proc_file *file)
{
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/task/%d/%s", process, thread, name);
    return proc_read(path, file);
}

const char *proc_field(const struct proc_file *file, const char *label)
{
    const char *found = strstr(file->text, label);
    return found ? found + strlen(label) : "";
}

char *proc_read_children(pid_t process, pid_t thread)
{
    enum { SURELY_WHOLE = 4000 }; /* one read gives up to a page */
    struct proc_file start;
    if (!proc_read_task(process, thread, "children", &start))
        return NULL;
    if (strlen(start.text) < SURELY_WHOLE)
        return strdup(start.text);
    char path[64], *list = NULL;
    size_t room = 0;
    snprintf(path, sizeof path, "/proc/%d/task/%d/children", process, thread);
    FILE *file = fopen(path, "re");
    if (!file)
        return NULL;
    if (getline(&list, &room, file) < 0) {
        free(list);
        list = NULL;
    }
    fclose(file);
    return list;
}
