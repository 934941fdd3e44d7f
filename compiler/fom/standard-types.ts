import type { PrimitiveName } from '../../runtime/types/descriptors.js';
import type { Declared } from './module.js';
import type { Element } from './xml.js';

/** The package of the root class, and of what the standard itself declares. */
export const STANDARD_PACKAGE = 'hla';

const BASIC: Readonly<Record<string, PrimitiveName>> = {
  ...{ integer16: 'i16', integer32: 'i32', integer64: 'i64', float32: 'f32', float64: 'f64', octetPair: 'u16' },
  ...{ unsignedInteger16: 'u16', unsignedInteger32: 'u32', unsignedInteger64: 'u64' },
};

/** The names that stand for a built-in type, whatever a module says about them. */
export const BUILT_IN: ReadonlyMap<string, PrimitiveName> = new Map([
  ...Object.entries(BASIC).flatMap(([name, type]) => ['BE', 'LE'].map((end) => [`HLA${name}${end}`, type] as const)),
  ...Object.entries<PrimitiveName>({
    ...{ HLAoctet: 'u8', HLAASCIIchar: 'u8', HLAbyte: 'u8', HLAunicodeChar: 'u16' },
    ...{ HLAcount: 'i32', HLAseconds: 'i32', HLAmsec: 'i32', HLAindex: 'i32' },
    ...{ HLAinteger64Time: 'i64', HLAfloat64Time: 'f64', HLAboolean: 'bool', RPRboolean: 'bool' },
    ...{ HLAASCIIstring: 'string', HLAunicodeString: 'string' },
    ...{ HLAtransportationName: 'string', HLAupdateRateName: 'string' },
  }),
]);

const ENUMS = {
  HLAfederateState: { ActiveFederate: 1, FederateSaveInProgress: 3, FederateRestoreInProgress: 5 },
  HLAtimeState: { TimeGranted: 0, TimeAdvancing: 1 },
  HLAownership: { Unowned: 0, Owned: 1 },
  HLAresignAction: {
    DivestOwnership: 1,
    DeleteObjectInstances: 2,
    CancelPendingAcquisitions: 3,
    DeleteObjectInstancesThenDivestOwnership: 4,
    CancelPendingAcquisitionsThenDeleteObjectInstancesThenDivestOwnership: 5,
    NoAction: 6,
  },
  HLAorderType: { Receive: 0, TimeStamp: 1 },
  HLAswitch: { Enabled: 1, Disabled: 0 },
  HLAsynchPointStatus: {
    NoActivity: 0,
    AttemptingToRegisterSynchPoint: 1,
    MovingToSynchPoint: 2,
    WaitingForRestOfFederation: 3,
  },
  HLAnormalizedServiceGroup: {
    FederationManagement: 0,
    DeclarationManagement: 1,
    ObjectManagement: 2,
    OwnershipManagement: 3,
    TimeManagement: 4,
    DataDistributionManagement: 5,
    SupportServices: 6,
  },
};

const ARRAYS = {
  HLAopaqueData: 'HLAbyte',
  HLAhandle: 'HLAbyte',
  HLAlogicalTime: 'HLAbyte',
  HLAtimeInterval: 'HLAbyte',
  HLAhandleList: 'HLAhandle',
  HLAinteractionSubList: 'HLAinteractionSubscription',
  HLAargumentList: 'HLAunicodeString',
  HLAobjectClassBasedCounts: 'HLAobjectClassBasedCount',
  HLAinteractionCounts: 'HLAinteractionCount',
  HLAsynchPointList: 'HLAunicodeString',
  HLAsynchPointFederateList: 'HLAsynchPointFederate',
  HLAmoduleDesignatorList: 'HLAunicodeString',
};

const RECORDS = {
  HLAinteractionSubscription: { HLAinteractionClass: 'HLAhandle', HLAactive: 'HLAboolean' },
  HLAobjectClassBasedCount: { HLAobjectClass: 'HLAhandle', HLAcount: 'HLAcount' },
  HLAinteractionCount: { HLAinteractionClass: 'HLAhandle', HLAinteractionCount: 'HLAcount' },
  HLAsynchPointFederate: { HLAfederate: 'HLAhandle', HLAfederateSynchStatus: 'HLAsynchPointStatus' },
};

/** The other data types of the standard MIM (IEEE 1516.1-2010), which a FOM may use without declaring them. */
export const STANDARD_TYPES: ReadonlyMap<string, Declared> = new Map(
  [
    element('simpleData', { name: 'HLAnormalizedFederateHandle', representation: 'HLAinteger32BE' }),
    element('arrayData', { name: 'HLAtoken', dataType: 'HLAbyte', cardinality: '0' }),
    ...Object.entries(ARRAYS).map(([name, dataType]) =>
      element('arrayData', { name, dataType, cardinality: 'Dynamic' }),
    ),
    ...Object.entries(ENUMS).map(([name, values]) =>
      element('enumeratedData', { name, representation: 'HLAinteger32BE' }, list('enumerator', 'values', values)),
    ),
    ...Object.entries(RECORDS).map(([name, fields]) =>
      element('fixedRecordData', { name }, list('field', 'dataType', fields)),
    ),
  ].map((it) => [it.attributes.name!, { name: it.attributes.name!, element: it, package: STANDARD_PACKAGE }]),
);

/** Whether a data type of this name needs no module. */
export function isStandardName(name: string): boolean {
  return BUILT_IN.has(name) || STANDARD_TYPES.has(name);
}

function list(tag: string, key: string, values: Record<string, string | number>): Element[] {
  return Object.entries(values).map(([name, value]) => element(tag, { name, [key]: String(value) }));
}

function element(tag: string, attributes: Record<string, string>, children: Element[] = []): Element {
  return { tag, attributes, children, text: '', file: { path: 'the standard MIM', text: '' }, offset: 0 };
}
