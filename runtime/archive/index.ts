export type { Summary } from '../../gen/sen.db.js';
export { openArchive, type Archive, type ArchiveOptions, type Position } from './archive.js';
export type { EntryFilter } from './cursor.js';
export type {
  Annotation,
  ArchivedObject,
  ChangeEntry,
  CreationEntry,
  Damage,
  DeletionEntry,
  Entry,
  EventEntry,
  Gap,
  KeyframeEntry,
  Snapshot,
  Values,
} from './entries.js';
