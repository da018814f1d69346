/* The children of each element, in the order that B2MML wants them. The first row that
 * fits an element counts, and XChild is laid out as X is.
 *
 *   $       the element's own name          A:56    only in V05 and V0600
 *   @       Personnel, Equipment,           A/B     laid out as B is
 *           PhysicalAsset or Material       A=text  required; written so if it is missing
 *                                           +A      as the Product and Production nouns have A
 *
 * The Business To Manufacturing Markup Language (B2MML) is used courtesy of MESA
 * International. */
#include "isa95/forms.h"

#define HEAD "ID Description "
#define SCOPE "HierarchyScope "
#define PLACE "Location HierarchyScope:56 "
#define PLACE_56 "Location:56 HierarchyScope:56 "
#define TIMES "StartTime EndTime "
#define ASSEMBLY "AssemblyType:567 AssemblyRelationship:567 "
#define REQUIRED "RequiredByRequestedSegmentResponse"
#define WHO "@ClassID @ID Description "
#define WHAT "MaterialClassID MaterialDefinitionID MaterialLotID MaterialSubLotID Description "
#define EACH(role) "Personnel" role " Equipment" role " PhysicalAsset" role ":567 Material" role " "
#define EACH_OLDER(role)                                                                           \
    "+Personnel" role " +Equipment" role " +PhysicalAsset" role ":56 +Material" role " "
#define WRAPS "ID:456 ID:7= Description Location:456 HierarchyScope:567 PublishedDate "

/* V0700's usual beginnings. */
#define HEAD_7 "ID= Description "
#define DATES "PublishedDate EffectiveStartDate EffectiveEndDate "
#define MASTER "ID= Version Description " DATES SCOPE
#define DEFINED HEAD_7 "Version " DATES
#define TIMED HEAD_7 "Version PublishedDate " TIMES
#define WHERE "SpatialDefinition OperationalLocation PhysicalLocation StorageLocation "
#define SOURCES "@ClassPropertyID MaterialDefinitionPropertyID MaterialLotPropertyID @PropertyID "

const DaisLayout DAIS_LAYOUTS[] = {
    {"4567", "DataArea",
     "PersonnelClass Person EquipmentClass Equipment PhysicalAssetClass:567 PhysicalAsset:567 "
     "MaterialClass MaterialDefinition MaterialLot MaterialSubLot "
     "QualificationTestSpecification:456 EquipmentCapabilityTestSpec:456 "
     "PhysicalAssetCapabilityTestSpec:56 QAMaterialTestSpec:4 MaterialTestSpec:56 "
     "TestSpecification:7 ProcessSegment OperationsDefinition:567 ProductDefinition:456 "
     "OperationsCapability:567 ProductionCapability:456 WorkCapability:67 OperationsSchedule:567 "
     "ProductionSchedule:456 OperationsPerformance:567 ProductionPerformance:456 WorkAlert:67 "
     "WorkAlertDefinition:67 ResourceRelationshipNetwork:67 ResourceNetworkConnectionType:67 "
     "WorkMaster:67 WorkDirective:67 WorkflowSpecification:67 WorkflowSpecificationType:6 "
     "WorkflowSpecificationNodeType:7 WorkflowSpecificationConnectionType:7 WorkSchedule:67 "
     "JobList:67 WorkPerformance:67 JobResponse:67 PersonnelInformation EquipmentInformation "
     "PhysicalAssetInformation:567 MaterialInformation ProcessSegmentInformation "
     "ProductInformation:456 OperationsDefinitionInformation:567 OperationsTestInformation:7 "
     "OperationsCapabilityInformation:567 WorkCapabilityInformation:67 WorkAlertInformation:67 "
     "WorkDefinitionInformation:67 WorkflowSpecificationInformation:67 "
     "ResourceNetworkConnectionInformation:6 ResourceRelationshipNetworkInformation:7 "
     "TransactionProfile OriginalApplicationArea"},
    {"4567", "OriginalApplicationArea",
     "Sender Receiver:67 CreationDateTime Signature BODID UserArea"},
    {"4567", "Sender", "LogicalID ComponentID TaskID ReferenceID ConfirmationCode AuthorizationID"},

    /* Wrappers */
    {"4567", "PersonnelInformation",
     WRAPS "Person PersonnelClass QualificationTestSpecification:456 TestSpecification:7"},
    {"4567", "EquipmentInformation PhysicalAssetInformation",
     WRAPS "@ @Class @CapabilityTestSpecification:456 TestSpecification:7"},
    {"4567", "MaterialInformation",
     WRAPS "@Class @Definition @Lot @SubLot QA@TestSpecification:4 @TestSpecification:56 "
           "TestSpecification:7"},
    {"4567", "ProcessSegmentInformation", WRAPS "ProcessSegment"},
    {"456", "ProductInformation", WRAPS "ProductDefinition"},
    {"567", "OperationsDefinitionInformation", WRAPS "OperationsDefinition"},
    {"7", "OperationsTestInformation", WRAPS "TestSpecification"},
    {"567", "OperationsCapabilityInformation", WRAPS "OperationsCapability"},
    {"67", "WorkCapabilityInformation", WRAPS "WorkCapability"},
    {"67", "WorkAlertInformation", WRAPS "WorkAlertDefinition WorkAlert"},
    {"67", "WorkDefinitionInformation", WRAPS "WorkMaster WorkDirective"},
    {"67", "WorkflowSpecificationInformation",
     WRAPS "WorkflowSpecification WorkflowSpecificationType:6 WorkflowSpecificationNodeType:7 "
           "WorkflowSpecificationConnectionType:7"},
    {"67", "ResourceNetworkConnectionInformation ResourceRelationshipNetworkInformation",
     WRAPS "ResourceRelationshipNetwork:7 ResourceNetworkConnectionType"},

    /* Values and places */
    {"4567", "Value TimingFactor Result TestSampleSize RecurrenceQuantity DependencyFactor",
     "ValueString= DataType:4=string DataType:567 UnitOfMeasure:4= UnitOfMeasure:567 Key"},
    {"4567", "Quantity",
     "QuantityString= DataType:4=decimal DataType:567 UnitOfMeasure:4= UnitOfMeasure:567 Key"},
    {"456", "Location", "EquipmentID= EquipmentElementLevel=Other Location"},
    {"56", "HierarchyScope EquipmentLevel",
     "EquipmentID= EquipmentElementLevel=Other HierarchyScope"},
    {"7", "HierarchyScope",
     "EquipmentID= EquipmentElementLevel EquipmentLevel HierarchyScopeChild"},
    {"7", "OperationalLocation PhysicalLocation StorageLocation",
     "Location= LocationType=Description"},
    {"7", "SpatialDefinition", "Value Format SRID SRIDAuthority"},
    {"567", "EquipmentAssetMapping",
     "EquipmentID PhysicalAssetID HierarchyScope:7 StartTime EndTime"},

    /* Resources, up to V0600 */
    {"456", "PersonnelClass",
     "ID= Description " PLACE_56 "$Property PersonID QualificationTestSpecificationID:56"},
    {"456", "Person",
     "ID= Description " PLACE_56
     "PersonName $Property PersonnelClassID Location:4 QualificationTestSpecificationID:56"},
    {"456", "EquipmentClass",
     "ID= Description " PLACE_56
     "EquipmentLevel:56 $Property @ID @CapabilityTestSpecificationID:56"},
    {"456", "Equipment",
     "ID= Description " PLACE_56
     "EquipmentLevel:56 EquipmentAssetMapping:56 $Property $ @ClassID MaintenanceRequestID:4 "
     "MaintenanceWorkOrderID:4 Location:4 @CapabilityTestSpecificationID:56"},
    {"56", "PhysicalAssetClass",
     "ID= Description " SCOPE "Manufacturer $Property @ID @CapabilityTestSpecificationID"},
    {"56", "PhysicalAsset",
     "ID= Description " SCOPE "PhysicalLocation FixedAssetID VendorID EquipmentLevel "
     "EquipmentAssetMapping $Property $ @ClassID @CapabilityTestSpecificationID"},
    {"456", "MaterialClass",
     "ID= Description " PLACE_56
     "$Property @DefinitionID @TestSpecificationID:56 AssemblyClassID:56 " ASSEMBLY},
    {"456", "MaterialDefinition",
     "ID= Description " PLACE_56
     "$Property @ClassID @LotID @TestSpecificationID:56 AssemblylDefinitionID:56 " ASSEMBLY},
    {"456", "MaterialLot AssemblyLotID",
     "ID= Description " PLACE_56
     "@DefinitionID Status @LotProperty @SubLot Location:4 StorageLocation Quantity "
     "@TestSpecificationID:56 AssemblyLotID:56 AssemblySubLotID:56 " ASSEMBLY},
    {"456", "MaterialSubLot AssemblySubLotID",
     "ID= Description " PLACE_56 "Status @SublotProperty/@LotProperty StorageLocation Quantity "
     "@SubLot @LotID AssemblyLotID:56 AssemblySubLotID:56 " ASSEMBLY},
    {"456", "PersonnelClassProperty", HEAD "Value $:56 QualificationTestSpecificationID"},
    {"456", "PersonProperty", HEAD "Value $:56 QualificationTestSpecificationID TestResult"},
    {"456", "MaterialClassProperty MaterialDefinitionProperty MaterialLotProperty",
     HEAD "Value $:56 QA@TestSpecificationID:4 @TestSpecificationID:56 TestResult"},
    {"456", "@ClassProperty @Property",
     HEAD "Value $:56 @CapabilityTestSpecificationID TestResult"},
    {"456", "TestResult", HEAD "TestDateTime Result ExpirationTime"},
    {"456", "QualificationTestSpecification",
     "Name:4= ID:56= Description Version " PLACE_56
     "TestedPersonProperty TestedPersonnelClassProperty"},
    {"456", "@CapabilityTestSpec @CapabilityTestSpecification",
     "Name= Description Version " PLACE_56 "Tested@Property Tested@ClassProperty"},
    {"456", "@TestSpec @TestSpecification QAMaterialTestSpec QAMaterialTestSpecification",
     "Name= Description Version " PLACE_56
     "Tested@ClassProperty Tested@DefinitionProperty Tested@LotProperty"},
    {"456",
     "TestedPersonProperty TestedPersonnelClassProperty TestedEquipmentProperty "
     "TestedEquipmentClassProperty TestedPhysicalAssetProperty TestedPhysicalAssetClassProperty "
     "TestedMaterialClassProperty TestedMaterialDefinitionProperty TestedMaterialLotProperty",
     "PersonID PersonnelClassID EquipmentID EquipmentClassID PhysicalAssetID PhysicalAssetClassID "
     "MaterialClassID MaterialDefinitionID MaterialLotID PropertyID"},

    /* Definitions, up to V0600 */
    {"456", "ProcessSegment",
     "ID= Description OperationsType:56 Location EquipmentElementLevel:4 HierarchyScope:56 "
     "PublishedDate Duration " EACH("SegmentSpecification") "Parameter SegmentDependency $"},
    {"56", "OperationsDefinition",
     "ID Version Description " SCOPE "OperationsType PublishedDate BillOfMaterialsID "
     "WorkDefinitionID BillOfResourcesID OperationsMaterialBill OperationsSegment"},
    {"456", "ProductDefinition",
     "ID Version Description " PLACE "PublishedDate ProductProductionRule BillOfMaterialsID "
     "BillOfResourcesID ManufacturingBill ProductSegment"},
    {"56", "OperationsSegment",
     HEAD "OperationsType " SCOPE
          "Duration ProcessSegmentID Parameter " EACH("Specification") "SegmentDependency $"},
    {"456", "ProductSegment",
     HEAD "Duration ProcessSegmentID Parameter PersonnelSpecification EquipmentSpecification "
          "PhysicalAssetSpecification:56 +MaterialSpecification SegmentDependency $"},
    {"456", "+MaterialSpecification +AssemblySpecification",
     "@ClassID @DefinitionID Description @Use Quantity +AssemblySpecification:56 " ASSEMBLY
     "@SpecificationProperty"},
    {"56", "OperationsMaterialBill", HEAD "$Item"},
    {"56", "OperationsMaterialBillItem AssemblyBillOfMaterialItem",
     HEAD "@ClassID @DefinitionID UseType AssemblyBillOfMaterialItem " ASSEMBLY
          "@SpecificationID Quantity"},
    {"456", "ManufacturingBill AssemblyManufacturingBill",
     HEAD "@ClassID @DefinitionID Quantity AssemblyManufacturingBill:56 " ASSEMBLY
          "BillOfMaterialID"},
    {"456", "MaterialSegmentSpecification",
     "ID:56= @ClassID @DefinitionID Description " ASSEMBLY
     "AssemblySpecificationID:56 @Use Quantity $Property"},
    {"456", "MaterialSpecification AssemblySpecification",
     "ID:56= @ClassID @DefinitionID Description @Use Quantity AssemblySpecification:56 " ASSEMBLY
     "@SpecificationProperty"},
    {"456", "@SegmentSpecification @Specification", WHO "@Use:56 Quantity $Property"},
    {"456", "Parameter JobOrderParameter SegmentParameter", "ID Value Description Parameter"},
    {"4567", "SegmentDependency",
     "ID= Description Dependency TimingFactor:456 DependencyFactor:7 ProductSegmentID "
     "ProcessSegmentID SegmentID:567"},
    {"6", "WorkMaster WorkDirective",
     "ID Version Description " SCOPE
     "WorkType/WorkDefinitionType Duration PublishedDate OperationsDefinitionID "
     "Parameter " EACH("Specification") "WorkflowSpecification WorkMasterID $"},
    {"6", "WorkflowSpecification", "ID= Version Description Node Connection"},
    {"6", "WorkflowSpecificationType", "ID= Version Description NodeType ConnectionType"},
    {"6", "Node", HEAD "NodeType= WorkflowSpecification Property"},
    {"6", "Connection", HEAD "ConnectionType= FromNodeID ToNodeID Property"},
    {"6", "NodeType ConnectionType", HEAD "Property"},
    {"6", "Property", HEAD "PropertyType Value Property"},
    {"6", "WorkAlert",
     "ID MessageText " SCOPE "TimeStamp Priority Category Property/WorkAlertProperty"},
    {"6", "WorkAlertDefinition", HEAD SCOPE "Priority Category Property/WorkAlertProperty"},
    {"6", "ResourceRelationshipNetwork",
     HEAD SCOPE "RelationshipType RelationshipForm PublishedDate ResourceNetworkConnection"},
    {"6", "ResourceNetworkConnection",
     HEAD "$ID FromResourceReference ToResourceReference ConnectionProperty"},
    {"6", "ResourceNetworkConnectionType", HEAD "ResourceNetworkConnectionID ConnectionProperty"},
    {"6", "FromResourceReference ToResourceReference",
     "ID ResourceID ResourceType ResourceProperty"},

    /* Capabilities, schedules and results, up to V0600 */
    {"56", "OperationsCapability WorkCapability",
     HEAD SCOPE "CapabilityType Reason ConfidenceFactor " TIMES "PublishedDate " EACH(
         "Capability") "ProcessSegmentCapability WorkMasterCapability"},
    {"456", "ProductionCapability",
     HEAD PLACE "PublishedDate CapabilityType=Other Reason EquipmentElementLevel " TIMES EACH_OLDER(
         "Capability") "+ProcessSegmentCapability"},
    {"456", "+ProcessSegmentCapability",
     HEAD "ProcessSegmentID CapabilityType=Other Reason " PLACE
          "EquipmentElementLevel " TIMES EACH_OLDER("Capability") "+$"},
    {"456", "+MaterialCapability +AssemblyCapability",
     WHAT "CapabilityType=Other Reason EquipmentElementLevel @Use " TIMES PLACE
          "Quantity +AssemblyCapability:56 " ASSEMBLY "@CapabilityProperty"},
    {"456", "+@Capability",
     WHO "CapabilityType=Other Reason EquipmentElementLevel " TIMES PLACE "Quantity $Property"},
    {"456", "ProcessSegmentCapability WorkMasterCapability",
     HEAD "ProcessSegmentID WorkMasterID CapabilityType=Other Reason " PLACE
          "EquipmentElementLevel " TIMES EACH("Capability") "ProcessSegmentCapability"},
    {"56", "MaterialCapability AssemblyCapability",
     WHAT "CapabilityType Reason ConfidenceFactor " SCOPE "@Use " TIMES
          "AssemblyCapability " ASSEMBLY "Quantity @CapabilityProperty"},
    {"56", "@Capability",
     WHO "CapabilityType Reason ConfidenceFactor " SCOPE "@Use " TIMES "Quantity $Property"},
    {"56", "OperationsSchedule",
     HEAD SCOPE "OperationsType " TIMES "ScheduleState PublishedDate OperationsRequest"},
    {"456", "ProductionSchedule",
     HEAD PLACE "PublishedDate " TIMES "EquipmentElementLevel ProductionRequest ScheduleState"},
    {"56", "OperationsPerformance",
     HEAD SCOPE "OperationsType OperationsScheduleID " TIMES
                "PerformanceState PublishedDate OperationsResponse"},
    {"456", "ProductionPerformance",
     HEAD PLACE "PublishedDate ProductionScheduleID " TIMES
                "EquipmentElementLevel ProductionResponse PerformanceState"},
    {"56", "OperationsRequest",
     HEAD SCOPE "OperationsType " TIMES "Priority OperationsDefinitionID RequestState "
                "SegmentRequirement SegmentResponse"},
    {"456", "ProductionRequest",
     HEAD "ProductProductionRuleID Version:56 " PLACE TIMES
          "Priority +SegmentRequirement +SegmentResponse RequestState"},
    {"56", "OperationsResponse",
     HEAD SCOPE "OperationsType OperationsRequestID " TIMES
                "OperationsDefinitionID ResponseState SegmentResponse"},
    {"456", "ProductionResponse",
     "ID ProductionRequestID ProductProductionRuleID Version:56 " PLACE TIMES
     "+SegmentResponse ResponseState"},
    {"56", "SegmentRequirement",
     HEAD SCOPE "OperationsType ProcessSegmentID EarliestStartTime LatestEndTime Duration "
                "OperationsDefinitionID SegmentState/RequestState SegmentParameter " EACH(
                    "Requirement") "$ " REQUIRED},
    {"456", "+SegmentRequirement",
     "ID ProductSegmentID ProcessSegmentID Description " PLACE
     "EarliestStartTime LatestEndTime Duration ProductionParameter " EACH_OLDER(
         "Requirement") "@ProducedRequirement @ConsumedRequirement ConsumableExpectedRequirement "
                        "+$ " REQUIRED " SegmentState/RequestState"},
    {"56", "SegmentResponse",
     HEAD SCOPE
     "OperationsType ProcessSegmentID ActualStartTime ActualEndTime "
     "OperationsDefinitionID SegmentState/ResponseState SegmentData " EACH("Actual") "$ " REQUIRED},
    {"456", "+SegmentResponse",
     "ID ProcessSegmentID ProductSegmentID Description " PLACE
     "ActualStartTime ActualEndTime ProductionData " EACH_OLDER(
         "Actual") "@ProducedActual @ConsumedActual ConsumableActual +$ " REQUIRED
                   " SegmentState/ResponseState"},
    {"456", "ProductionParameter", "ProductSegmentID ProcessSegmentID Parameter"},
    {"456", "ProductionData", HEAD "Value " REQUIRED " $"},
    {"56", "SegmentData JobResponsetData",
     "ID Description:6 Value Description:5 SegmentData " REQUIRED},
    {"456", "+MaterialRequirement +AssemblyRequirement",
     WHAT PLACE "@Use Quantity +AssemblyRequirement:56 " ASSEMBLY "@RequirementProperty " REQUIRED},
    {"456", "+MaterialActual +AssemblyActual",
     WHAT PLACE "@Use Quantity +AssemblyActual:56 " ASSEMBLY "@ActualProperty " REQUIRED},
    {"456", "+@Requirement +@Actual", WHO PLACE "Quantity $Property " REQUIRED},
    {"56", "MaterialRequirement AssemblyRequirement",
     WHAT "@Use StorageLocation Quantity AssemblyRequirement " ASSEMBLY SCOPE
          "@RequirementProperty " REQUIRED},
    {"56", "MaterialActual AssemblyActual",
     WHAT "@Use StorageLocation Quantity AssemblyActual " ASSEMBLY SCOPE
          "@ActualProperty " REQUIRED},
    {"56", "@Requirement", WHO "@Use Quantity " SCOPE "EquipmentLevel $Property " REQUIRED},
    {"56", "@Actual", WHO "PersonnelUse EquipmentUse Quantity " SCOPE "$Property " REQUIRED},
    {"456",
     "@ProducedRequirement @ConsumedRequirement ConsumableExpectedRequirement @ProducedActual "
     "@ConsumedActual ConsumableActual",
     WHAT PLACE "Quantity $Property " REQUIRED},
    {"6", "WorkSchedule", HEAD SCOPE "WorkType " TIMES "ScheduleState PublishedDate $ WorkRequest"},
    {"6", "JobList WorkRequest", HEAD SCOPE "Workype " TIMES "Priority WorkRequest JobOrder"},
    {"6", "JobOrder",
     HEAD SCOPE "WorkType WorkMasterID WorkMasterVersion " TIMES
                "Priority Command CommandRule DispatchStatus $Parameter " EACH("Requirement")},
    {"6", "WorkPerformance",
     HEAD SCOPE "WorkType WorkScheduleID " TIMES "WorkState PublishedDate WorkResponse"},
    {"6", "WorkResponse", HEAD SCOPE "WorkType WorkRequestID " TIMES "ResponseState JobResponse"},
    {"6", "JobResponse",
     HEAD SCOPE "WorkType JobOrderID WorkDirectiveID WorkDirectiveVersion " TIMES
                "JobState JobResponsetData " EACH("Actual") "$"},
    {"456", "MaterialCapabilityProperty", HEAD "Value Quantity @Use"},
    {"6", "MaterialActualProperty", HEAD "Value Quantity $ " REQUIRED},
    {"6", "MaterialRequirementProperty", HEAD "Value Quantity $"},
    {"456", "*ActualProperty", HEAD "Value Quantity " REQUIRED},
    {"456", "*Property", HEAD "Value Quantity"},

    /* Resources in V0700 */
    {"7", "PersonnelClass", MASTER "$BaseID $Property PersonSourceID TestSpecificationID"},
    {"7", "Person", MASTER "PersonName " WHERE "$Property PersonnelClassID TestSpecificationID"},
    {"7", "EquipmentClass",
     MASTER "EquipmentLevel $Property $Child $BaseID @SourceID TestSpecificationID"},
    {"7", "Equipment",
     MASTER "EquipmentLevel SpatialDefinition EquipmentAssetMapping PhysicalAssetID "
            "OperationalLocation $Property $Child @ClassID TestSpecificationID"},
    {"7", "PhysicalAssetClass",
     MASTER "Manufacturer $Child $Property $BaseID @SourceID TestSpecificationID"},
    {"7", "PhysicalAsset",
     DEFINED SCOPE "FixedAssetID VendorID " WHERE
                   "EquipmentLevel/HierarchyScope EquipmentAssetMapping $Property "
                   "$Child @ClassID TestSpecificationID"},
    {"7", "MaterialClass AssemblyClass",
     MASTER "@ClassBaseID @ClassProperty @DefinitionSourceID TestSpecificationID "
            "AssemblyClass " ASSEMBLY},
    {"7", "MaterialDefinition AssemblyDefinition",
     MASTER "SpatialDefinition @DefinitionProperty @ClassID @LotSourceID TestSpecificationID "
            "AssemblyDefinition " ASSEMBLY},
    {"7", "MaterialLot AssemblyLot",
     MASTER "SpatialDefinition @DefinitionID Status Disposition @LotProperty @SubLot "
            "StorageLocation Quantity TestSpecificationID AssemblyLot AssemblySubLot " ASSEMBLY},
    {"7", "MaterialSubLot AssemblySubLot",
     MASTER "SpatialDefinition Status Disposition @LotProperty StorageLocation Quantity "
            "TestSpecificationID @SubLotChild @LotID AssemblyLot AssemblySubLot " ASSEMBLY},
    {"7", "TestSpecification",
     HEAD "Version PublishedEndDate EffectiveStartDate EffectiveEndDate " SCOPE
          "TestSampleSize RecurrenceQuantity RecurrenceTimeInterval PhysicalSampleRequired $Child "
          "$Property $Criteria EvaluatedProperty OperationsTestRequirementID TestableObjectID"},
    {"7", "TestSpecificationCriteria", HEAD "Sequence Expression Result EvaluatedPropertyID"},
    {"7", "EvaluatedProperty",
     HEAD "TestSpecificationCriteriaID TestableObjectPropertyID WorkDefinitionID"},
    {"7", "TestResult",
     HEAD "EvaluationDate Expiration " SCOPE "TestableObjectID OperationsTestRequirementID "
          "EvaluatedCriterionResult $Child PropertyMeasurement"},
    {"7", "PropertyMeasurement",
     HEAD "TestableObjectPropertyID MeasurementDate Value Expiration WorkDefinitionID"},

    /* Definitions in V0700 */
    {"7", "ProcessSegment",
     DEFINED "OperationsType " SCOPE "DefinitionType " EACH(
         "SegmentSpecification") "$Parameter SegmentDependency Dependent$ID $Child $PatternID "
                                 "WorkMasterSourceID OperationsSegmentSourceID "
                                 "SegmentRequirementSourceID"},
    {"7", "OperationsDefinition",
     DEFINED SCOPE "OperationsType DefinitionType OperationsSegment BillOfMaterialsID "
                   "WorkMasterSourceID BillOfResourcesID OperationsMaterialBillID $PatternID"},
    {"7", "OperationsSegment",
     DEFINED "OperationsType DefinitionType " SCOPE
             "Duration ProcessSegmentID BillOfMaterialsID WorkMasterSourceID BillOfResourcesID "
             "OperationsMaterialBillID $PatternID ParameterSpecification " EACH(
                 "Specification") "SegmentDependency Dependent$ID $Child"},
    {"7", "MaterialSegmentSpecification AssemblySegmentSpecification",
     "ID= @ClassID @DefinitionID @LotID @SublotID Description " ASSEMBLY
     "AssemblySegmentSpecification @Use " SCOPE WHERE
     "Quantity @SegmentSpecificationProperty @SegmentSpecificationChild TestSpecificationID"},
    {"7", "@SegmentSpecification",
     "ID= " WHO "@Use " SCOPE WHERE "Quantity $Property $Child TestSpecificationID"},
    {"7", "MaterialSpecification AssemblySpecification",
     "ID= " WHAT "@Use " SCOPE
     "StorageLocation SpatialDefinition Quantity AssemblySpecification " ASSEMBLY
     "@SpecificationProperty TestSpecificationID"},
    {"7", "@Specification",
     "ID= " WHO "@Use " SCOPE "OperationalLocation PhysicalLocation SpatialDefinition Quantity "
     "$Child $Property TestSpecificationID"},
    {"7",
     "Parameter ProcessSegmentParameter ParameterSpecification JobOrderParameter SegmentParameter",
     "ID= Value Description " SCOPE
     "ParameterChild ParameterSpecificationID ProcessSegmentParameterID"},
    {"7", "WorkMaster",
     MASTER "WorkType Duration ParameterSpecification " EACH(
         "Specification") "JobOrderSourceID WorkflowSpecification $Child OperationsDefinitionID "
                          "OperationsSegmentID ProcessSegmentID $PatternID DefinitionType"},
    {"7", "WorkDirective",
     MASTER "WorkType Duration ParameterSpecification " EACH(
         "Specification") "JobOrderSourceID WorkflowSpecification WorkMasterID= $Child $State"},
    {"7", "WorkflowSpecification",
     DEFINED SCOPE "DefinitionType $Node $Connection $PatternID $Property"},
    {"7", "WorkflowSpecificationNode",
     HEAD_7 "$TypeID " SCOPE "WorkflowSpecification WorkMasterID WorkDirectiveID "
            "WorkflowSpecifictionNodeProperty/$Property"},
    {"7", "WorkflowSpecificationConnection",
     HEAD_7 "$TypeID FromWSNodeID ToWSNodeID Dependency=Other DependencyFactor $Property"},
    {"7", "WorkflowSpecificationNodeType WorkflowSpecificationConnectionType",
     DEFINED SCOPE "FromWSNodeMultiplicity ToWSNodeMultiplicity Dependency DependencyFactor "
                   "$BaseID $Property"},
    {"7", "WorkAlert", HEAD_7 DATES "MessageText " SCOPE "TimeStamp Priority Category $Property"},
    {"7", "WorkAlertDefinition", DEFINED SCOPE "Priority Category $Property"},
    {"7", "ResourceRelationshipNetwork",
     MASTER "RelationshipType RelationshipForm RRNProperty ResourceNetworkConnection"},
    {"7", "ResourceNetworkConnection",
     HEAD_7 "$TypeID= FromResourceReference ToResourceReference RNCProperty"},
    {"7", "ResourceNetworkConnectionType",
     MASTER "ConnectionType=Other ResourceNetworkConnectionSourceID RNCTypeProperty"},
    {"7", "FromResourceReference ToResourceReference",
     "ID= ResourceID ResourceClassID ResourceType ResourceReferenceProperty"},

    /* Capabilities, schedules and results in V0700 */
    {"7", "OperationsCapability WorkCapability",
     TIMED SCOPE "OperationsType CapabilityType Reason ConfidenceFactor " EACH(
         "Capability") "ProcessSegmentCapability OperationsSegmentCapability WorkMasterCapability"},
    {"7", "ProcessSegmentCapability OperationsSegmentCapability WorkMasterCapability",
     TIMED "ProcessSegmentID OperationsSegmentID WorkMasterID OperationsType CapabilityType=Other "
           "Reason " SCOPE EACH("Capability") "WorkMasterCapability $Child"},
    {"7", "MaterialCapability AssemblyCapability",
     "ID= " WHAT "CapabilityType Reason ConfidenceFactor " SCOPE "@Use " WHERE TIMES
     "AssemblyCapability " ASSEMBLY "Quantity @CapabilityProperty"},
    {"7", "@Capability",
     "ID= " WHO "CapabilityType Reason ConfidenceFactor " SCOPE WHERE "@Use " TIMES
     "Quantity $Child $Property"},
    {"7", "OperationsSchedule", TIMED SCOPE "OperationsType ScheduleState OperationsRequest"},
    {"7", "OperationsPerformance",
     HEAD_7 "Version PublishedDate StartTime Endtime " SCOPE
            "OperationsType OperationsScheduleID PerformanceState OperationsResponse"},
    {"7", "OperationsRequest",
     HEAD_7 "Version " TIMES SCOPE "OperationsType Priority RequestState OperationsDefinitionID "
            "OperationsSegmentID SegmentRequirement RequestedSegmentResponse " REQUIRED},
    {"7", "OperationsResponse",
     HEAD_7 "Version " TIMES SCOPE "OperationsType OperationsRequestID SegmentRequirementID "
            "OperationsDefinitionID OperationsSegmentID ResponseState SegmentResponse"},
    {"7", "SegmentRequirement",
     HEAD_7 "Version EarliestStartTime LatestEndTime " SCOPE
            "OperationsType ProcessSegmentID= Duration OperationsDefinitionID= "
            "OperationsSegmentID= SegmentState/RequestState SegmentParameter " EACH(
                "Requirement") "$Child RequestedSegmentResponse " REQUIRED},
    {"7", "SegmentResponse RequestedSegmentResponse",
     HEAD_7 "PublishedDate PostingDate ActualStartTime ActualEndTime " SCOPE
            "OperationsType ProcessSegmentID OperationsRequestID SegmentRequirementID "
            "OperationsDefinitionID OperationsSegmentID WorkResponseID JobResponseID "
            "SegmentState/ResponseState "
            "SegmentData " EACH("Actual") "SegmentResponseChild " REQUIRED},
    {"7", "SegmentData JobResponseData", HEAD_7 SCOPE "Value SegmentDataChild " REQUIRED},
    {"7", "MaterialRequirement AssemblyRequirement",
     "ID= " WHAT "@Use " WHERE "Quantity AssemblyRequirement " ASSEMBLY SCOPE
     "@RequirementProperty " REQUIRED " TestSpecificationID"},
    {"7", "MaterialActual AssemblyActual",
     "ID= " WHAT "@Use " WHERE "Quantity AssemblyActual " ASSEMBLY SCOPE
     "TestResult @ActualProperty " REQUIRED},
    {"7", "@Requirement",
     "ID= " WHO "@Use Quantity " SCOPE WHERE
     "EquipmentLevel/HierarchyScope $Child $Property " REQUIRED " TestSpecificationID"},
    {"7", "@Actual",
     "ID= " WHO "@Use Quantity " SCOPE WHERE "TestResult $Property $Child " REQUIRED},
    {"7", "WorkSchedule", TIMED SCOPE "WorkType ScheduleState $Child WorkRequest"},
    {"7", "WorkRequest",
     HEAD_7 "Version " SCOPE "WorkType " TIMES
            "Priority OperationsRequestID SegmentRequirementID RequestState $Child JobOrder"},
    {"7", "JobList", TIMED SCOPE "WorkType JobOrder"},
    {"7", "JobOrder",
     TIMED SCOPE "WorkType WorkMasterID WorkMasterVersion Priority Command CommandRule "
                 "DispatchStatus $Parameter " EACH("Requirement") "SegmentRequirementID"},
    {"7", "WorkPerformance", TIMED SCOPE "WorkType WorkScheduleID= WorkState WorkResponse $Child"},
    {"7", "WorkResponse",
     TIMED SCOPE "WorkType WorkRequestID ResponseState $Child JobResponse " REQUIRED},
    {"7", "JobResponse",
     TIMED SCOPE "WorkType JobOrderID WorkDirective WorkDirectiveVersion WorkMasterID "
                 "WorkMasterVersion WorkflowSpecificationID WorkflowSpecificationNodeID JobState "
                 "$Data " EACH("Actual") REQUIRED},

    /* Properties in V0700 */
    {"7", "PersonnelSegmentSpecificationProperty",
     HEAD_7 "Value Quantity PersonnalSegmentSpecificationPropertyChild/$ " SOURCES},
    {"7", "MaterialCapabilityProperty",
     HEAD_7 "Value Quantity " SOURCES "MateralCapabilityPropertyChild/$"},
    {"7", "@SegmentSpecificationProperty EquipmentCapabilityProperty @ActualProperty",
     HEAD_7 "Value Quantity $Child " SOURCES REQUIRED},
    {"7", "@CapabilityProperty @SpecificationProperty @RequirementProperty",
     HEAD_7 "Value Quantity " SOURCES "$Child " REQUIRED},
    {"7", "WorkAlertProperty", HEAD_7 "Value WorkAlertDefinitionPropertyID $Chid/$"},
    {"7", "WorkAlertDefinitionProperty", HEAD_7 "Value $Child/WorkAlertProperty"},
    {"7", "ResourceReferenceProperty",
     HEAD_7 "ResourcePropertyID ResourceClassPropertyID Value $Child"},
    {"7", "PersonProperty", HEAD_7 "Value $Child PersonnelClassPropertyID"},
    {"7", "WorkflowSpecificationNodeProperty WorkflowSpecificationConnectionProperty RNCProperty",
     HEAD_7 "Value RNCTypePropertyID WorkflowSpecificationNodeTypePropertyID "
            "WorkflowSpecificationConnectionTypePropertyID $Child"},
    {"7", "*Property", "ID= Version Description PropertyType Value $Child " SOURCES},
    {0},
};

#define STATES "PerformanceState ResponseState WorkState JobState"
#define PROGRESS "|Waiting|Ready|Running|Completed|Aborted|Held|Suspended|Closed|"
#define RESOURCES                                                                                  \
    "|Personnel Class|Equipment|Equipment Class|Material Class|Material Definition|Material "      \
    "Lot|Material Sublot|Physical Asset|Physical Asset Class|Work Master|Process Segment|"

const DaisLayout DAIS_CODES[] = {
    {"45", "CapabilityType", "|Committed|Available|Unattainable|"},
    {"456", "ScheduleState RequestState", "|Forecast|Released|"},
    {"45", STATES, "|Ready|Running|Completed|Aborted|Holding|"},
    {"6", STATES, "|Ready|Running|Completed|Aborted|Holding|Paused|"},
    {"7", STATES, PROGRESS},
    {"7", "DispatchStatus", "|Pending|Cancelled|Dispatched" PROGRESS},
    {"45", "MaterialUse", "|Consumed|Produced|Consumable|"},
    {"6", "MaterialUse",
     "|Consumed|Produced|Consumable|Replaced Assetn|Replacement Asset|Sample|Resurned "
     "Sample|Carrier|Returned Carrier|"},
    {"7", "MaterialUse",
     "|Consumed|Produced|Consumable|By-product Produced|Co-product Produced|Yield "
     "Produced|Material Consumed|Material Produced|Destructive Sample|Returned Sample|Retained "
     "Sample|Inventoried|"},
    {"6", "WorkDefinitionType", "|Work Master|Work Directive|"},
    {"7", "WorkType", "|Production|Maintenance|Quality|Inventory|Mixed|"},
    {"7", "PropertyType", "|ClassType|InstanceType|DefaultType|"},
    {"6", "ResourceType", "|Personnel" RESOURCES},
    {"7", "ResourceType",
     "|Person" RESOURCES "Operation Definition|Operational Location|Operations Segment|Test "
     "Specification|Test Result|"},
    {0},
};

/* The names on the left are stored. */
const DaisSynonyms DAIS_SYNONYMS[] = {
    {"ID", "Name"},
    {"EndTime", "Endtime"},
    {"WorkType", "Workype"},
    {"JobResponseData", "JobResponsetData"},
    {"AssemblyDefinitionID", "AssemblylDefinitionID"},
    {"PersonID", "PersonSourceID"},
    {"EquipmentID", "EquipmentSourceID"},
    {"PhysicalAssetID", "PhysicalAssetSourceID"},
    {"MaterialDefinitionID", "MaterialDefinitionSourceID"},
    {"MaterialLotID", "MaterialLotSourceID"},
    {"MaterialLotProperty", "MaterialSublotProperty"},
    {"MaterialCapabilityProperty", "MateralCapabilityProperty"},
    {"PersonnelSegmentSpecificationProperty", "PersonnalSegmentSpecificationProperty"},
    {"EquipmentCapabilityTestSpec", "EquipmentCapabilityTestSpecification"},
    {"PhysicalAssetCapabilityTestSpec", "PhysicalAssetCapabilityTestSpecification"},
    {"MaterialTestSpec",
     "MaterialTestSpecification QAMaterialTestSpec QAMaterialTestSpecification"},
    {"MaterialTestSpecificationID", "QAMaterialTestSpecificationID"},
    {"Parameter", "ProcessSegmentParameter ParameterSpecification"},
    {"SegmentResponse", "RequestedSegmentResponse"},
    {"TimingFactor", "DependencyFactor"},
    {"Node", "WorkflowSpecificationNode"},
    {"Connection", "WorkflowSpecificationConnection"},
    {"FromNodeID", "FromWSNodeID"},
    {"ToNodeID", "ToWSNodeID"},
    {"ConnectionProperty", "RNCProperty RNCTypeProperty"},
    {"ResourceProperty", "ResourceReferenceProperty"},
    {"Property", "WorkAlertProperty WorkAlertPropertyChid WorkAlertDefinitionProperty "
                 "WorkflowSpecifictionNodeProperty WorkflowSpecificationNodeProperty "
                 "WorkflowSpecificationConnectionProperty"},
    {0},
};
