import { expect, it } from "vitest";
import { onEachDatabase } from "../support/database.js";
import { writeFiles } from "../support/scratch.js";
import { startChat } from "./chat.js";

onEachDatabase("retiring a file's tip", (kind) => {
  it("lasts through a sync, is listed, and can be undone", async () => {
    const { mel, ada, folder, sync, tipNumberFor } = await startChat({ kind });
    const number = await tipNumberFor("git/bisect");
    expect(await ada.reads("/tip-admin restore")).toBe("No tips are retired.");
    expect(await ada.type("/tip-admin retire git/bisect")).toMatchObject({
      text: expect.stringContaining(`I've retired "Find a bad commit with bisect" (#${number})`),
      labels: ["Restore"],
    });
    writeFiles(folder, { "tips/git/bisect.md": "# Bisect\n\nA new haystack." });
    await sync();
    expect(await mel.reads("/tip haystack")).toContain("Nothing found");
    expect(await ada.reads("/tip-admin retire git/bisect")).toContain("already retired");
    expect(await ada.suggest("tip-admin", "restore", "tip", "bis")).toMatchObject([{ value: `#${number}` }]);
    const list = await ada.type("/tip-admin retired");
    expect(list.text).toContain(`1 retired tip\n#${number} Bisect`);
    expect((await ada.press(list, `Restore #${number}`)).text).toContain("is back");
    expect(await mel.reads("/tip haystack")).toContain("A new haystack");
    expect(await ada.reads(`/tip-admin restore ${number}`)).toContain("is not retired");
  });

  it("takes its number out of a tip that links to it, although that was shown before", async () => {
    const files = { "tips/a.md": "# A\n\nSee [the other](b.md).", "tips/b.md": "# B\n\nText." };
    const { mel, ada } = await startChat({ kind, files });
    expect(await mel.reads("/tip show a")).toContain("#2");
    await ada.type("/tip-admin retire b");
    expect(await mel.reads("/tip show a")).not.toContain("#2");
  });

  it("works from a report's card, and offers to take its posts down", async () => {
    const { mel, dora, store, notices } = await startChat({ kind });
    await dora.type("/tip-admin queue daily git/bisect");
    await dora.type("/tip-admin post daily");
    const post = store.db.selectFrom("deliveries").select("pending_change").where("feed", "=", "daily");
    await store.db
      .updateTable("deliveries")
      .set({ state: "sent", run_at: null, sent_channel: "C1", message_id: "1.1" })
      .execute();
    const tip = await mel.type("/tip git/bisect");
    await mel.send({ kind: "button", id: tip.idOf("Useful"), on: { channel: "C1", messageId: "1.1" } });
    expect(await post.execute()).toEqual([{ pending_change: "edit" }]);

    await mel.fill(await mel.press(tip, "Outdated or wrong"), {});
    const [report] = await notices("3002");
    if (!report) throw new Error("The reviewers got no report");
    const retired = await dora.press(report, "Retire");
    await dora.press(retired, "Restore");
    expect((await dora.press(retired, "Take down its post")).text).toContain("no longer retired");
    const again = await dora.type("/tip-admin retire git/bisect");
    expect((await dora.press(again, "Take down its post")).text).toContain("I'm deleting 1 post");
    expect(await post.execute()).toEqual([{ pending_change: "delete" }]);
    expect((await dora.press(again, "Take down its post")).text).toContain("already been taken down");
  });
});
