export const pageOfChangeSet = (id: string): string => `/change-sets/${id}`;
