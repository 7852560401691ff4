/* One task reads the gauge, and another shows the readings. */
#include "esp_log.h"
#include "freertos/FreeRTOS.h"
#include "freertos/queue.h"
#include "freertos/task.h"
#include "gauge.h"

static void read_gauge(void *readings)
{
    for (TickType_t last = xTaskGetTickCount();;) {
        uint16_t mv;
        vTaskDelayUntil(&last, pdMS_TO_TICKS(CONFIG_MONITOR_PERIOD_MS));
        if (gauge_read_voltage(&mv) == ESP_OK)
            xQueueSend(readings, &mv, 0);
    }
}

void app_main(void)
{
    QueueHandle_t readings = xQueueCreate(4, sizeof(uint16_t));
    ESP_ERROR_CHECK(gauge_open(8, 9));
    xTaskCreate(read_gauge, "gauge", 4096, readings, 5, NULL);
    for (uint16_t mv; xQueueReceive(readings, &mv, portMAX_DELAY);)
        ESP_LOGI("monitor", "%u mV", mv);
}
