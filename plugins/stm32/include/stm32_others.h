/* The handles of peripherals that do nothing here, so that the code which sets them up compiles. */
#pragma once

#include "stm32_device.h"

typedef struct {
    volatile uint32_t CR, CR1, CR2, SR, DR;
} ADC_TypeDef, SPI_TypeDef, RTC_TypeDef, IWDG_TypeDef, CRC_TypeDef;
#define ADC1 ((ADC_TypeDef *)0x40030000UL)
#define ADC2 ((ADC_TypeDef *)0x40030400UL)
#define SPI1 ((SPI_TypeDef *)0x40031000UL)
#define SPI2 ((SPI_TypeDef *)0x40031400UL)
#define SPI3 ((SPI_TypeDef *)0x40031800UL)

typedef struct {
    void *Instance, *Parent;
    struct {
        uint32_t Channel, Request, Direction, PeriphInc, MemInc, PeriphDataAlignment,
            MemDataAlignment, Mode, Priority, FIFOMode;
    } Init;
} DMA_HandleTypeDef;

typedef struct {
    ADC_TypeDef *Instance;
    struct {
        uint32_t ClockPrescaler, Resolution, DataAlign, ScanConvMode, EOCSelection,
            LowPowerAutoWait, ContinuousConvMode, NbrOfConversion, DiscontinuousConvMode,
            ExternalTrigConv, ExternalTrigConvEdge, DMAContinuousRequests, Overrun,
            OversamplingMode;
    } Init;
    DMA_HandleTypeDef *DMA_Handle;
} ADC_HandleTypeDef;
typedef struct {
    uint32_t Channel, Rank, SamplingTime, SingleDiff, OffsetNumber, Offset;
} ADC_ChannelConfTypeDef;

typedef struct {
    SPI_TypeDef *Instance;
    struct {
        uint32_t Mode, Direction, DataSize, CLKPolarity, CLKPhase, NSS, BaudRatePrescaler, FirstBit,
            TIMode, CRCCalculation, CRCPolynomial, CRCLength, NSSPMode;
    } Init;
    DMA_HandleTypeDef *hdmatx, *hdmarx;
} SPI_HandleTypeDef;

typedef struct {
    void *Instance;
    struct {
        uint32_t HourFormat, AsynchPrediv, SynchPrediv, OutPut, OutPutPolarity, OutPutType,
            Prescaler, Reload, Window;
    } Init;
} RTC_HandleTypeDef, IWDG_HandleTypeDef, CRC_HandleTypeDef;
