import type { types, ViewOutput } from "@slack/bolt";
import { clip, truncate } from "../../base/text.js";
import type { Form, FormField, Message } from "../../message/message.js";
import { messageBlocks, plainText, type RenderOptions } from "./render.js";

/**
 * Where a chain of private replies began. Slack's later payloads do not say, so each view carries it in
 * `private_metadata`, and each button of a private reply in its `value`.
 */
export interface Place {
  readonly channel: string;
  /** Whether the person typed here, if that is known. Slack lets a response URL post even where they could not. */
  readonly mayPost?: boolean;
  readonly thread?: string;
}

const TYPED = "typed";

export function encodePlace({ channel, mayPost, thread = "" }: Place): string {
  return `${channel} ${mayPost ? TYPED : "pressed"} ${thread}`.trimEnd();
}

/** A view from an earlier release holds only the channel. */
export function decodePlace(encoded = ""): Place {
  const [channel = "", how, thread] = encoded.split(" ");
  return { channel, mayPost: how === TYPED, thread };
}

/** A view has nowhere to put text but its blocks. */
export const VIEW_STYLES = ["rich", "plain"] as const;
export type ViewStyle = (typeof VIEW_STYLES)[number];

const CAPTION_LENGTH = 24;
const VALUE = "value";

export function formModal(form: Form, place: Place): types.ModalView {
  return {
    type: "modal",
    callback_id: form.id,
    private_metadata: encodePlace(place),
    title: plainText(clip(form.title, CAPTION_LENGTH)),
    submit: plainText(clip(form.submitLabel, CAPTION_LENGTH)),
    close: plainText("Cancel"),
    blocks: form.fields.map(inputBlock),
  };
}

/** A field that was left empty has the value "". */
export function formValues(view: ViewOutput): Record<string, string> {
  const fields = Object.entries(view.state.values);
  return Object.fromEntries(fields.map(([name, inputs]) => [name, inputs[VALUE]?.value ?? ""]));
}

export function messageModal(
  message: Message,
  style: ViewStyle,
  place: Place,
  options?: RenderOptions,
): types.ModalView {
  return modal(messageBlocks(message, style, options), place);
}

/** Keeps a submitted form's window open until the reply can be put in it. `id` is how that reply finds it. */
export function waitingModal(id: string, place: Place): types.ModalView {
  return { ...modal([{ type: "context", elements: [plainText("One moment…")] }], place), external_id: id };
}

export function homeView(
  message: Message,
  style: ViewStyle,
  place: Place,
  options?: RenderOptions,
): types.HomeView {
  return {
    type: "home",
    private_metadata: encodePlace(place),
    blocks: messageBlocks(message, style, options),
  };
}

function modal(blocks: types.KnownBlock[], place: Place): types.ModalView {
  return {
    type: "modal",
    private_metadata: encodePlace(place),
    title: plainText("Tipster"),
    close: plainText("Close"),
    blocks,
  };
}

function inputBlock(field: FormField): types.InputBlock {
  return {
    type: "input",
    block_id: field.name,
    label: plainText(field.label),
    optional: !field.required,
    ...(field.hint && { hint: plainText(field.hint) }),
    element: {
      type: "plain_text_input",
      action_id: VALUE,
      multiline: field.multiline ?? false,
      max_length: field.maxLength,
      ...(field.value && { initial_value: truncate(field.value, field.maxLength).toWellFormed() }),
    },
  };
}
