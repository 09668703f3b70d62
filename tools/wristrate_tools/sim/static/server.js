// Calls to `wristrate sim`, which runs the firmware.

export async function call(action, request = {}) {
  let response;
  try {
    response = await fetch(action, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(request),
    });
  } catch {
    throw new Error("wristrate sim does not answer; start it again and reload the page");
  }
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}
