import type { Column, Field } from "../../src/model/columns.js";
import { EXPOSURE_FIELD } from "../../src/model/series.js";

/** One channel of binned data for one chunk: its values, their errors, and how much of each bin it was exposed for. */
export interface ChannelData {
  readonly values: Column["values"];
  readonly errors?: Float64Array;
  readonly exposure: Float32Array;
}

export interface Channel {
  readonly field: Field;
  readonly errorField?: Field;
}

export function exposuresDiffer(data: readonly ChannelData[]): boolean {
  const first = data[0].exposure;
  return data.some(({ exposure }) => exposure !== first && exposure.some((fraction, i) => fraction !== first[i]));
}

function exposureName({ field }: Channel): string {
  return `exposure_${field.name.replace(/^counts_/, "")}`;
}

/** With `apart`, each channel has an exposure column of its own, and `exposure` is the greatest of them. */
export function channelFields(channels: readonly Channel[], apart: boolean): Field[] {
  return [
    ...channels.flatMap((channel) => {
      const { field, errorField } = channel;
      return [
        { ...field, error: errorField?.name, exposure: apart ? exposureName(channel) : undefined },
        ...(errorField ? [errorField] : []),
      ];
    }),
    EXPOSURE_FIELD,
    ...(apart ? channels.map((channel) => ({ ...EXPOSURE_FIELD, name: exposureName(channel) })) : []),
  ];
}

export function channelColumns(
  channels: readonly Channel[],
  data: readonly ChannelData[],
  apart: boolean,
): Record<string, Column> {
  const greatest = apart ? data[0].exposure.slice() : data[0].exposure;
  const columns: Record<string, Column> = { exposure: { values: greatest } };
  for (const [index, channel] of channels.entries()) {
    const { values, errors, exposure } = data[index];
    columns[channel.field.name] = { values };
    if (channel.errorField && errors) columns[channel.errorField.name] = { values: errors };
    if (!apart) continue;
    columns[exposureName(channel)] = { values: exposure };
    for (let i = 0; i < greatest.length; i++) greatest[i] = Math.max(greatest[i], exposure[i]);
  }
  return columns;
}
