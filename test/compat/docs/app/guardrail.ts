export const hasPersonalData = (reply: string) => /\S@\S/.test(reply)
