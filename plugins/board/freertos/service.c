/* A task that calls functions at their times, one after another. */
#include "plugins/board/freertos/kernel.h"

static void serve(void *argument)
{
    struct rtos_service *service = argument;
    for (;;) {
        rtos_enter();
        struct rtos_job *job = service->jobs;
        if (rtos_wait(service, job ? job->due_ns : RTOS_NEVER) || !job)
            continue;
        rtos_job_stop(service, job);
        job->run(job);
    }
}

void rtos_job_stop(struct rtos_service *service, struct rtos_job *job)
{
    struct rtos_job **link = &service->jobs;
    while (job->listed && *link && *link != job)
        link = &(*link)->next;
    if (*link == job)
        *link = job->next;
    job->listed = false;
}

void rtos_job_start(struct rtos_service *service, struct rtos_job *job, uint64_t due_ns)
{
    struct rtos_job **link = &service->jobs;
    if (service->task && service->task->state == eDeleted) { /* by a restart */
        while (service->jobs)
            rtos_job_stop(service, service->jobs);
        service->task = NULL;
    }
    rtos_job_stop(service, job);
    while (*link && (*link)->due_ns <= due_ns)
        link = &(*link)->next;
    *job = (struct rtos_job){job->run, due_ns, true, *link};
    *link = job;
    if (!service->task) {
        service->task = rtos_add_task(service->name, serve, service);
        service->task->priority = service->task->base_priority = service->priority;
        rtos_make_ready(service->task, NULL);
    }
    rtos_wake(service, NULL);
    rtos_schedule();
}
